/** A class's answers, from their links. */
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { messageOf } from '../../shared/errors.js';
import { type Cell, toCsv } from '../../shared/formats/text.js';
import type { Head } from '../state/head.js';
import { useLatest } from '../state/latest.js';
import { decodeLink, type PageState, TRIAL_NAMES } from '../state/link.js';
import { Scroller } from '../ui/controls.js';
import { download } from '../ui/download.js';

const MOST_LINKS = 500;
const HEADER = ['Student', 'Task', 'Dipoles', 'Error (mm)', 'Remark'];

const trialOf = (linked: PageState): object =>
  Object.fromEntries(TRIAL_NAMES.map((name) => [name, linked[name]]));
const taskOf = (linked: PageState): string => JSON.stringify(trialOf(linked));

async function mark(text: string, { worker }: Head): Promise<Cell[][]> {
  // Mail and spreadsheets put other text, brackets and commas around a link.
  const links = text.replaceAll('&amp;', '&').match(/#v=[^\s"<>]*[^\s"<>.,;)\]]/g) ?? [];
  if (links.length > MOST_LINKS)
    throw new Error(`These are over ${MOST_LINKS} links. Paste one class at a time.`);
  const answers = links.map(decodeLink);
  const rows: Cell[][] = [];
  for (const { state: linked, problem } of answers) {
    const peers = answers.filter((it) => it.state.prompt === linked.prompt);
    const alike = peers.filter((it) => taskOf(it.state) === taskOf(linked));
    const remark =
      2 * alike.length > peers.length ? '' : "Its sources or noise differ from the others'.";
    const start = [linked.student, linked.prompt, linked.guess.length];
    try {
      if (problem || !linked.task)
        throw new Error('This link is damaged, or is not an answer to a task.');
      const [{ truth }, guessed] = await Promise.all([
        worker.call('simulate', trialOf(linked)),
        worker.call('simulate', { placed: linked.guess }),
      ]);
      rows.push([
        ...start,
        Number((await worker.call('score', truth, guessed.truth)).errorMm.toFixed(1)),
        remark,
      ]);
    } catch (error) {
      rows.push([...start, null, messageOf(error)]);
    }
  }
  return rows;
}

export function ClassTable({ head }: { head: Head }): JSX.Element {
  const [text, setText] = useState('');
  const { value: rows = [], error } = useLatest(() => mark(text, head), [text, head]);
  return (
    <>
      <label class="field">
        The class's answers
        <textarea
          rows={4}
          value={text}
          placeholder="Paste their links here"
          onInput={(event) => setText(event.currentTarget.value)}
        />
      </label>
      {error !== undefined && (
        <p class="problem" role="alert">
          {messageOf(error)}
        </p>
      )}
      {rows.length > 0 && (
        <>
          <Scroller label="The class">
            <table class="class">
              <thead>
                <tr>
                  {HEADER.map((name) => (
                    <th key={name}>{name}</th>
                  ))}
                </tr>
              </thead>
              <tbody>
                {rows.map((row, i) => (
                  <tr key={i}>
                    {row.map((cell, j) => (
                      <td key={j}>{cell}</td>
                    ))}
                  </tr>
                ))}
              </tbody>
            </table>
          </Scroller>
          <p class="note">
            The error is the mean distance to the true sources, plus 50 mm for each dipole too many
            or too few, shared among the true ones.
          </p>
          <button
            type="button"
            onClick={() => download({ name: 'class.csv', contents: toCsv([HEADER, ...rows]) })}
          >
            Save the table (CSV)
          </button>
        </>
      )}
    </>
  );
}

/** Hosted recordings as examples, and the link that opens one with its choices. */
import { effect } from '@preact/signals';
import type { JSX } from 'preact';
import { useEffect } from 'preact/hooks';
import * as v from 'valibot';
import { InputError, messageOf } from '../../shared/errors.js';
import { SETTING_FIELDS, withoutUndefined } from '../../shared/settings.js';
import type { Dropped } from '../files/dropped.js';
import { useLatest } from '../state/latest.js';
import { go, state, update } from '../state/store.js';
import { type Choices, FIRST_CHOICES, ownChoices, presentChoices, study } from './analysis.js';
import {
  FLAT_CHOICES,
  type FlatChoices,
  fetchFile,
  type Hosted,
  loadHosted,
} from './hosted-list.js';
import { addFiles, chosenFiles, problems, reading } from './shelf.js';

const hostedAs = new WeakMap<object, Hosted>();
/** The recording and the choices that the link was last known to hold. */
let linked = '';

function unflattened(flat: FlatChoices): Choices {
  const part = <T extends object>(first: T, names: object): T => ({
    ...first,
    ...Object.fromEntries(Object.entries(flat).filter(([name]) => name in names)),
  });
  const { study: first, averaging, settings } = FIRST_CHOICES;
  const counts = (flat.method ?? 'refined') === 'refined';
  return {
    study: part(first, first),
    averaging: part(averaging, averaging),
    settings: part(counts ? settings : {}, SETTING_FIELDS),
    condition: flat.condition ?? 0,
  };
}

const flattened = ({ condition, ...parts }: Choices): Record<string, unknown> =>
  withoutUndefined({ ...parts.study, ...parts.averaging, ...parts.settings, condition });

function choicesIn(text: string): FlatChoices {
  try {
    return v.parse(FLAT_CHOICES, JSON.parse(text || '{}'));
  } catch {
    throw new InputError('The settings in this link are damaged. Ask for the link again.');
  }
}

async function open(id: string, choices: string): Promise<void> {
  linked = id + choices;
  try {
    const hosted = (await loadHosted()).find((it) => it.id === id);
    if (!hosted)
      throw new InputError(`This site has no recording "${id}". Ask for the link again.`);
    const own = unflattened({ ...hosted.settings, ...choicesIn(choices) });
    const files: Dropped[] = [];
    for (const path of hosted.files) {
      reading.value = path;
      const file = await fetchFile(path);
      ownChoices.set(file, own);
      hostedAs.set(file, hosted);
      files.push(file);
    }
    await addFiles(files);
  } catch (error) {
    reading.value = null;
    problems.value = [messageOf(error)];
  }
}

// The link follows the choices for as long as a hosted recording is in use.
effect(() => {
  const { recording } = chosenFiles.value;
  if (!recording || study.value?.inputs.recording !== recording) return;
  const hosted = hostedAs.get(recording);
  const start = flattened(unflattened(hosted?.settings ?? {}));
  const changed = Object.entries(flattened(presentChoices.value)).filter(
    ([name, value]) => String(value) !== String(start[name]),
  );
  const choices = hosted && changed.length > 0 ? JSON.stringify(Object.fromEntries(changed)) : '';
  linked = (hosted?.id ?? '') + choices;
  update({ recording: hosted?.id ?? '', choices });
});

export function useHostedLink(): void {
  const [id, choices] = [state.recording.value, state.choices.value];
  useEffect(() => {
    if (id !== '' && linked !== id + choices) open(id, choices);
  }, [id, choices]);
}

/** The link may name this recording already, as when it was removed or failed to load. */
function choose(id: string): void {
  go({ recording: id, choices: '' });
  open(id, '');
}

export function HostedList({ isFolded = false }: { isFolded?: boolean }): JSX.Element | null {
  const { value: all = [], error } = useLatest(loadHosted, []);
  if (error) return <p class="problem">{messageOf(error)}</p>;
  if (all.length === 0) return null;
  return (
    <details class="hosted" open={!isFolded}>
      <summary>Examples on this site</summary>
      {all.map(({ id, title, description }) => (
        <p key={id}>
          <button type="button" onClick={() => choose(id)}>
            {title}
          </button>{' '}
          <span class="note">{description}</span>
        </p>
      ))}
    </details>
  );
}

/** Setting the present trial as a task, and handing in an answer. Both are links. */
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { address, embedCode } from '../state/address.js';
import type { Head } from '../state/head.js';
import { MOST_NAME, MOST_PROMPT, type PageState } from '../state/link.js';
import { state, update } from '../state/store.js';
import { Toggle } from '../ui/controls.js';
import { ClassTable } from './class-table.js';

function Copyable({ label, text }: { label: string; text: string }): JSX.Element {
  return (
    <label class="field">
      {label}
      <input readOnly value={text} onFocus={(event) => event.currentTarget.select()} />
    </label>
  );
}

export function HandIn(): JSX.Element {
  const isReady = state.student.value.trim() !== '' && state.guess.value.length > 0;
  return (
    <>
      <label class="field">
        Your name
        <input
          maxLength={MOST_NAME}
          value={state.student.value}
          onInput={(event) => update({ student: event.currentTarget.value })}
        />
      </label>
      {isReady ? (
        <Copyable
          label="Your answer: send this link to your teacher"
          text={address({ embed: null })}
        />
      ) : (
        <p class="note">
          Place a dipole and give your name, and your answer appears here as a link.
        </p>
      )}
    </>
  );
}

export function TeacherTools({ head }: { head: Head }): JSX.Element {
  const [prompt, setPrompt] = useState('');
  const [locked, setLocked] = useState(true);
  const link: Partial<PageState> = {
    view: 'play',
    task: true,
    prompt,
    locked,
    guess: [],
    student: '',
    revealed: false,
  };
  return (
    <div class="teacher">
      <section class="card">
        <h2>Set this trial as a task</h2>
        <label class="field">
          Your prompt
          <textarea
            rows={2}
            maxLength={MOST_PROMPT}
            value={prompt}
            onInput={(event) => setPrompt(event.currentTarget.value)}
          />
        </label>
        <Toggle isOn={locked} onChange={setLocked}>
          Lock the controls
        </Toggle>
        <p class="note">
          Unlocked, students can change the noise and reveal the truth. There is no server, so the
          link holds the truth, and hides it only from the honest.
        </p>
        <Copyable label="The task's link" text={address(link)} />
        <Copyable label="The task for a course page" text={embedCode(link)} />
      </section>
      <section class="card">
        <h2>Mark a class</h2>
        <ClassTable head={head} />
      </section>
    </div>
  );
}

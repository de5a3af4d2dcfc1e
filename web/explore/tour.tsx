/** What the page is, and three steps that a new visitor performs. */
import { signal } from '@preact/signals';
import type { JSX } from 'preact';
import { DEFAULT_STATE } from '../state/link.js';
import { sources } from '../state/sources.js';
import { withStorage } from '../state/storage.js';
import { go, state } from '../state/store.js';
import { IconButton } from '../ui/icons.js';
import { StateLink } from '../ui/state-link.js';
import { Explained } from '../ui/tooltip.js';

const KEY = 'qubo-meg-welcomed';
const ABOUT =
  'MEG records the faint magnetic fields of a working brain, and this page finds the few places that they come from. It turns the search into a QUBO, a puzzle of on-off switches, and solves that in your browser.';
const STEPS = [
  'A current makes a field. Click the cortex to put a small current there, and see its field on the helmet.',
  'The sensors see it. Drag the ring, or move it with the arrow keys, and watch the traces and the map below follow.',
  'Find it again. The blue disc is what the QUBO makes of the sensors alone. Raise the noise until it goes wrong.',
];

/** Someone who follows a link has come for what it shows. */
const isOffered = signal(
  ['', '#v=1'].includes(location.hash) && !withStorage((storage) => storage.getItem(KEY)),
);
const step = signal<number | null>(null);
let firstPlace: number | undefined;

/** Until the tour's last step, there is only the source and its field. */
export const hidesAnswers = (): boolean =>
  isOffered.value && step.value !== null && step.value < STEPS.length - 1;

function dismiss(): void {
  isOffered.value = false;
  withStorage((storage) => storage.setItem(KEY, 'yes'));
}

addEventListener('hashchange', () => {
  isOffered.value = false;
});

function advance(): void {
  if (step.value === null) go({ ...DEFAULT_STATE, placed: [], nave: 100 });
  firstPlace = sources.peek()[0]?.index;
  step.value = (step.value ?? -1) + 1;
}

export function Tour(): JSX.Element | null {
  if (!isOffered.value) return null;
  const at = step.value;
  const first = sources.value[0]?.index;
  const isDone = [first !== undefined, first !== firstPlace, state.nave.value < 100][at ?? 0];
  return (
    <section class="card tour" aria-label="Introduction">
      <p role="status">
        {at !== null && (
          <b>
            Step {at + 1} of {STEPS.length}.{' '}
          </b>
        )}
        <Explained>{at === null ? ABOUT : (STEPS[at] ?? '')}</Explained>
      </p>
      {at === STEPS.length - 1 ? (
        <StateLink class="button" to={{ view: 'play', level: null }}>
          Now find one yourself
        </StateLink>
      ) : (
        <button
          type="button"
          class="primary"
          aria-disabled={at !== null && !isDone}
          onClick={() => (at === null || isDone) && advance()}
        >
          {at === null ? 'Take the tour' : 'Next'}
        </button>
      )}
      <IconButton icon="close" label="Close the introduction" onClick={dismiss} />
    </section>
  );
}

/** The controls of the trial that several views offer. */
import type { JSX } from 'preact';
import { drawTrial } from '../state/sources.js';
import { state, update } from '../state/store.js';
import { trueCount } from '../state/trial.js';
import { Steps } from '../ui/controls.js';

const AVERAGES = [1, 2, 3, 5, 10, 20, 30, 50, 100, 300, 1000];

export function NoiseSlider(): JSX.Element {
  const nave = state.nave.value;
  return (
    <Steps
      label="Noise"
      steps={AVERAGES.toReversed()}
      value={nave}
      shown={`${nave} average${nave === 1 ? '' : 's'}`}
      onChange={(to) => update({ nave: to })}
    />
  );
}

export function NewTrialButton(): JSX.Element {
  return (
    <button
      type="button"
      class="primary"
      onClick={() => drawTrial((state.seed.value + 1) % 2 ** 32, trueCount.value)}
    >
      New trial
    </button>
  );
}

import type { JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { messageOf } from '../../shared/errors.js';
import { DEFAULT_STATE, TRIAL_NAMES } from '../state/link.js';
import { notify } from '../state/notices.js';
import { drawTrial } from '../state/sources.js';
import { type Answer, answers, quboSettings, simulation, trueCount } from '../state/trial.js';
import { NoiseSlider } from '../trial/controls.js';
import { MethodPanels } from '../trial/method-panels.js';
import type { Scene } from '../trial/with-scene.js';
import type { Lesson } from './lesson.js';

const FAILURE_MM = 20;
const MOST_TRIES = 60;

function diagnose({ trial, estimate, score }: Answer): string {
  const [worst] = score.pairs.toSorted((a, b) => b.distanceMm - a.distanceMm);
  const source = trial.truth[worst?.truth ?? -1];
  if (!worst || !source) return 'There is no pair of true and found sources to compare.';
  if (worst.distanceMm < 10)
    return 'On this trial QUBO is within 10 mm of every source that it was asked for.';
  const energy = (values: Float32Array): number =>
    values.reduce((sum, value) => sum + value * value, 1e-30);
  const inside =
    energy(source.momentNam.subarray(estimate.window.first, estimate.window.last + 1)) /
    energy(source.momentNam);
  const screened = estimate.qubo?.candidates.includes(source.index)
    ? 'It was a candidate, but another template fitted better.'
    : 'It never became a candidate.';
  return `QUBO misses source ${worst.truth + 1} by ${worst.distanceMm.toFixed(0)} mm. The window holds ${(100 * inside).toFixed(0)}% of that source's energy. ${screened}`;
}

/** Gives up once it is no longer wanted, so that it changes no other view's trial. */
async function findFailure({ worker }: Scene['head'], isWanted: () => boolean): Promise<void> {
  const sources = Math.max(1, trueCount.peek());
  for (let step = 1; step <= MOST_TRIES; step++) {
    const seed = (simulation.peek().seed + step) % 2 ** 32;
    const trial = await worker.call('simulate', {
      ...simulation.peek(),
      seed,
      sources,
      placed: null,
    });
    const found = await worker.call('localize', trial, {
      ...quboSettings.peek(),
      seed,
      solver: 'fast',
    });
    const { errorMm } = await worker.call('score', trial.truth, found.sources);
    if (!isWanted()) return;
    if (errorMm > FAILURE_MM) return drawTrial(seed, sources);
  }
  notify(
    `QUBO erred by less than ${FAILURE_MM} mm in each of the next ${MOST_TRIES} trials. Add noise, or sources.`,
  );
}

function FailureLesson(scene: Scene): JSX.Element {
  const [isSearching, setSearching] = useState(false);
  const stack = useRef<HTMLDivElement>(null);
  const search = async (): Promise<void> => {
    if (isSearching) return;
    setSearching(true);
    await findFailure(scene.head, () => stack.current !== null).catch((error: unknown) =>
      notify(messageOf(error)),
    );
    setSearching(false);
  };
  // The page's opening example is a success.
  useEffect(() => {
    const isExample = TRIAL_NAMES.every((name) => simulation.peek()[name] === DEFAULT_STATE[name]);
    if (isExample) search();
  }, []);
  const answer = answers.value.qubo;
  return (
    <div class="stack" ref={stack}>
      <MethodPanels {...scene} />
      <p class="finding">{answer && diagnose(answer)}</p>
      <div class="row even">
        <button type="button" onClick={search}>
          {isSearching ? 'Searching…' : 'Find a trial that QUBO fails'}
        </button>
        <NoiseSlider />
      </div>
    </div>
  );
}

export const failure: Lesson = {
  name: 'When it fails',
  title: 'When it fails, and what helps',
  paragraphs: [
    'In about one trial of five, the paper’s method misses a source altogether. No annealer can repair that: as a rule, the source peaked outside the window, or drowned in noise there, and never became a candidate.',
    'dSPM blurs instead of choosing, and RAP-MUSIC needs the sources to differ in time. Refined first whitens the noise in time as well, so that it can use the whole response. It runs the same QUBO, then lets each source move anywhere, and draws a region that should hold it.',
  ],
  formula: String.raw`\tilde y_f = y_f \,/\, \sigma_f`,
  legend:
    'To whiten in time, each frequency f of the data is divided by the size σ of the noise at that frequency.',
  task: 'Read why this trial fails, and find another. Then raise the noise: which method holds out longest?',
  Figure: FailureLesson,
};

/** Recomputing on this device, and the report of it all. */
import type { JSX } from 'preact';
import overview from '../../public/runs/overview.json';
import { messageOf } from '../../shared/errors.js';
import {
  ALL_EXPERIMENTS,
  CLOSEST_TEXT,
  DESIGNS,
  PAPER_EXPERIMENTS,
} from '../../shared/experiments/designs.js';
import { experimentReport, type ReportedRun } from '../../shared/formats/experiment-report.js';
import { useLatest } from '../state/latest.js';
import { LINK_FIELDS } from '../state/link.js';
import { notify } from '../state/notices.js';
import { state, update } from '../state/store.js';
import { Choice, NumberField } from '../ui/controls.js';
import { download } from '../ui/download.js';
import { SolverSelect } from '../ui/solver-select.js';
import { keyOf, revision } from './archive.js';
import { HeadPicker } from './head-picker.js';
import { plansOf } from './plans.js';
import { matchesOf, resultsOf } from './results.js';
import { progress, shareDone, start, stop } from './run.js';
import { whatIfFigures } from './what-if.js';

async function saveReport(): Promise<void> {
  const runs: ReportedRun[] = [];
  for (const plans of ALL_EXPERIMENTS.map(plansOf)) {
    const results = (await resultsOf(plans.current)) ?? (await resultsOf(plans.unchanged));
    if (results) runs.push({ ...results, figures: await whatIfFigures(plans) });
  }
  download({
    name: 'replication-report.html',
    contents: experimentReport(runs, document, overview),
  });
}

export function Actions(): JSX.Element {
  const plans = PAPER_EXPERIMENTS.map((experiment) => plansOf(experiment).current);
  const shares = plans.map(shareDone);
  const isDone = shares.every((share) => share === 1) && !progress.value;
  const idle = shares.some((share) => share > 0) ? 'Resume' : 'Recompute on this device';
  const name = progress.value ? 'Stop' : idle;
  const { value: matches } = useLatest(
    () => matchesOf(plans),
    [plans.map(keyOf).join(), state.trials.value, revision.value],
  );
  return (
    <div class="row">
      <button
        type="button"
        class="primary large"
        disabled={isDone}
        onClick={() => (progress.value ? stop() : start(plans))}
      >
        {isDone ? 'All done' : name}
      </button>
      <button
        type="button"
        onClick={() => saveReport().catch((error: unknown) => notify(messageOf(error)))}
      >
        Save the report (HTML)
      </button>
      <span class="matches">{matches}</span>
    </div>
  );
}

export function RunProgress(): JSX.Element | null {
  if (!progress.value) return null;
  const { experiment, done, total, secondsLeft } = progress.value;
  return (
    <div class="run-progress activity">
      <progress value={done} max={total} aria-label="Progress" />
      <span>
        {DESIGNS[experiment].title}: {done} of {total} trials
        {secondsLeft !== null && `, about ${Math.ceil(secondsLeft)} s left`}
      </span>
      <button type="button" onClick={stop}>
        Stop the run
      </button>
    </div>
  );
}

export function RunSettings(): JSX.Element {
  return (
    <div class="card launcher">
      <fieldset class="row even" disabled={progress.value !== null} aria-label="Settings">
        <Choice
          label="Reading of the paper"
          value={state.reading.value}
          onChange={(reading) => update({ reading })}
          choices={[
            ['written', 'As written'],
            ['closest', 'Closest reading'],
          ]}
        />
        <NumberField
          label="Trials per condition"
          value={state.trials.value}
          schema={LINK_FIELDS.trials}
          onChange={(trials) => update({ trials })}
        />
        <SolverSelect value={state.solver.value} onChange={(solver) => update({ solver })} />
        <HeadPicker />
      </fieldset>
      {state.reading.value === 'closest' && <p>{CLOSEST_TEXT}</p>}
      <details>
        <summary>How this differs from the paper's set-up</summary>
        <ul>
          <li>
            <b>The head</b> is the fsaverage template with modelled noise. For the paper's own, give
            the MNE sample dataset's forward solution and covariance.
          </li>
          <li>
            <b>The noise filter</b> was fitted to a shorter recording of the paper's subject.
          </li>
          <li>
            <b>The noise scale</b> was fitted, on other trials, to QUBO's mean error at the six
            noise levels.
          </li>
          <li>
            <b>The solver</b> is a faster annealer of the same QUBO, unless you choose the paper's.
          </li>
          <li>
            <b>Verdicts</b> pair the methods by trial. A claim holds if its 95% interval lies wholly
            on its side. A figure is reproduced if chance, in our trials and the paper's 100, allows
            the difference.
          </li>
        </ul>
      </details>
    </div>
  );
}

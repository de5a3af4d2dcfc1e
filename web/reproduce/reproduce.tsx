import type { JSX } from 'preact';
import { EXPERIMENTS, type SimulatedExperiment, variantOf } from '../../shared/experiments/plan.js';
import { experimentFiles } from '../../shared/figures/downloads.js';
import { figuresOf } from '../../shared/figures/figures.js';
import { trialsCsv } from '../../shared/formats/experiment.js';
import { toJson } from '../../shared/formats/text.js';
import { LINK_FIELDS } from '../state/link.js';
import { state, update } from '../state/store.js';
import { NumberField, Toggle } from '../ui/controls.js';
import { download, downloadZip } from '../ui/download.js';
import { SolverSelect } from '../ui/solver-select.js';
import { StateLink } from '../ui/state-link.js';
import { HeadPicker } from './head-picker.js';
import { ResultFigure, stateOf } from './result-figure.js';
import { harder, plans, progress, type Results, resultsOf, shareDone, start, stop } from './run.js';
import { CoverageTable, ResultTable, Verdicts } from './tables.js';

const ABOUT: Record<SimulatedExperiment, [name: string, text: string]> = {
  main: [
    'Main benchmark',
    "Two sources and 30 averages, by all six methods: the paper's Table 1 and its first figure.",
  ],
  noise: [
    'Noise',
    "From 5 to 100 averages. The noise scale was fitted to the paper's QUBO curve, so that curve's level is no prediction. Everything else is.",
  ],
  'source-count': ['Source count', 'One, two and three sources, by all six methods.'],
  cardinality: [
    'Count penalty',
    "The paper's ablation: exactly k sources, a soft penalty around k, or a price for each source.",
  ],
  mismatch: [
    'Beyond the paper',
    "The paper's trials are made by the very model that solves them. Here sources lie off the grid and off the normal, the conductor is another, and the head has moved. Each row adds a step, up to Refined.",
  ],
};

const WORST_SHOWN = 5;

function RunButton(): JSX.Element {
  const shares = EXPERIMENTS.map(shareDone);
  const isDone = shares.every((share) => share === 1);
  const idle = shares.some((share) => share > 0) ? 'Resume' : 'Reproduce the paper';
  const name = progress.value ? 'Stop' : idle;
  return (
    <button
      type="button"
      class="primary large"
      disabled={isDone && !progress.value}
      onClick={() => (progress.value ? stop() : start(EXPERIMENTS))}
    >
      {isDone && !progress.value ? 'All done' : name}
    </button>
  );
}

function RunProgress(): JSX.Element | null {
  if (!progress.value) return null;
  const { experiment, done, total, secondsLeft } = progress.value;
  return (
    <div class="run-progress">
      <progress value={done} max={total} aria-label="Progress" />
      <span>
        {ABOUT[experiment][0]}: {done} of {total} trials
        {secondsLeft !== null && `, about ${Math.ceil(secondsLeft)} s left`}
      </span>
    </div>
  );
}

function Launcher(): JSX.Element {
  const isRunning = progress.value !== null;
  return (
    <div class="card launcher">
      <div class="row">
        <RunButton />
        <fieldset class="row" disabled={isRunning} aria-label="Settings">
          <NumberField
            label="Trials per condition"
            value={state.trials.value}
            schema={LINK_FIELDS.trials}
            onChange={(trials) => update({ trials })}
          />
          <SolverSelect value={state.solver.value} onChange={(solver) => update({ solver })} />
        </fieldset>
      </div>
      <RunProgress />
      <HeadPicker />
    </div>
  );
}

function Tab({ experiment }: { experiment: SimulatedExperiment }): JSX.Element {
  return (
    <StateLink class="tab" to={{ experiment }} isCurrent={experiment === state.experiment.value}>
      {ABOUT[experiment][0]}
      <span class="bar main">
        <span style={{ width: `${100 * shareDone(experiment)}%` }} />
      </span>
    </StateLink>
  );
}

function Outputs({ results }: { results: Results }): JSX.Element {
  const { summary, records } = results;
  const { experiment } = summary;
  const ofFirst = records.filter((record) => record.method === results.plan.methods[0]);
  const failed = records.filter((record) => record.status === 'failed');
  return (
    <div class="card">
      <p class="row">
        <span>
          Click any point to open its trial in Explore.{' '}
          {variantOf(results.plan.methods[0] ?? 'qubo').label}'s worst:
        </span>
        {ofFirst
          .toSorted((a, b) => b.errorMm - a.errorMm || a.trial - b.trial)
          .slice(0, WORST_SHOWN)
          .map((record) => (
            <StateLink
              key={`${record.trial} ${record.nave} ${record.sources}`}
              class="chip"
              to={stateOf(results, record)}
            >
              Trial {record.trial}, {record.errorMm.toFixed(0)} mm
            </StateLink>
          ))}
      </p>
      {failed[0] && (
        <p class="problem">
          {failed.length} solves failed, and count as misses. The first: {failed[0].message}
        </p>
      )}
      <div class="row">
        <button
          type="button"
          onClick={() =>
            download({ name: `${experiment}-trials.csv`, contents: trialsCsv(summary, records) })
          }
        >
          Trials (CSV)
        </button>
        <button
          type="button"
          onClick={() =>
            download({ name: `${experiment}-summary.json`, contents: toJson(summary) })
          }
        >
          Summary (JSON)
        </button>
        <button
          type="button"
          onClick={() =>
            downloadZip(`${experiment}.zip`, experimentFiles(summary, records, document))
          }
        >
          Both, with the figures as SVG (ZIP)
        </button>
      </div>
    </div>
  );
}

function SectionTools({ experiment }: { experiment: SimulatedExperiment }): JSX.Element {
  const toggle = (name: keyof typeof harder.value, label: string): JSX.Element => (
    <Toggle
      isOn={harder.value[name]}
      onChange={(isOn) => {
        harder.value = { ...harder.value, [name]: isOn };
      }}
    >
      {label}
    </Toggle>
  );
  return (
    <fieldset class="row" disabled={progress.value !== null} aria-label="This experiment">
      {experiment === 'mismatch' && [
        toggle('slowPeaks', 'Slow peaks'),
        toggle('correlated', 'Correlated sources'),
      ]}
      {shareDone(experiment) < 1 && (
        <button type="button" onClick={() => start([experiment])}>
          Run only this
        </button>
      )}
    </fieldset>
  );
}

function Section({ experiment }: { experiment: SimulatedExperiment }): JSX.Element {
  const results = resultsOf(experiment);
  const plan = plans.value[experiment];
  const trials = Math.min(...(results?.summary.rows.map((row) => row.trials) ?? [0]));
  return (
    <section class="experiment" aria-label={ABOUT[experiment][0]} data-trials={trials}>
      <div class="intro">
        <p>{ABOUT[experiment][1]}</p>
        <SectionTools experiment={experiment} />
      </div>
      {results && (
        <div class="result-figures">
          {figuresOf(results.summary, results.records).map((drawing) => (
            <ResultFigure key={drawing.id} drawing={drawing} results={results} />
          ))}
          <div class="card">
            <h2>{experiment === 'mismatch' ? 'Does each step help?' : "The paper's claims"}</h2>
            <Verdicts claims={results.summary.claims} />
          </div>
        </div>
      )}
      <div class="card">
        <h2>
          Localization error{' '}
          <span class="note">
            {trials} of {plan.trials} trials. Ours in bold, with 95% bootstrap intervals.
          </span>
        </h2>
        <ResultTable plan={plan} rows={results?.summary.rows ?? []} />
        {results && results.summary.coverage.length > 0 && <CoverageTable {...results.summary} />}
      </div>
      {results && <Outputs results={results} />}
    </section>
  );
}

export function Reproduce(): JSX.Element {
  return (
    <div class="view reproduce">
      <div class="opening">
        <div>
          <h1>Reproduce the paper</h1>
          <p class="lead">
            Every table and figure of Ryou &amp; Kim (2026), computed afresh on this device in a few
            minutes, beside the published numbers.
          </p>
          <details>
            <summary>How this differs from the paper's set-up</summary>
            <ul>
              <li>
                <b>The head</b> is the fsaverage template with modelled noise. For the paper's own,
                give the MNE sample dataset's forward solution and covariance.
              </li>
              <li>
                <b>The noise filter</b> was fitted to a shorter recording of the paper's subject.
              </li>
              <li>
                <b>The noise scale</b> is the one calibrated number. It was fitted, on other trials,
                to QUBO's mean error at the six noise levels.
              </li>
              <li>
                <b>The solver</b> is a faster annealer of the same QUBO, unless you choose the
                paper's.
              </li>
              <li>
                <b>Verdicts</b> pair the methods by trial. A claim holds if its 95% interval lies
                wholly on its side.
              </li>
            </ul>
          </details>
        </div>
        <Launcher />
      </div>
      <nav class="tabs" aria-label="Experiments">
        {EXPERIMENTS.map((experiment) => (
          <Tab key={experiment} experiment={experiment} />
        ))}
      </nav>
      <Section key={state.experiment.value} experiment={state.experiment.value} />
    </div>
  );
}

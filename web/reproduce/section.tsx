/** One experiment: its figures, verdicts and tables, and what can be changed in it. */
import type { JSX } from 'preact';
import { messageOf } from '../../shared/errors.js';
import { DESIGNS, type ExperimentName } from '../../shared/experiments/designs.js';
import { variantOf } from '../../shared/experiments/variants.js';
import { experimentFiles } from '../../shared/figures/downloads.js';
import { figuresOf } from '../../shared/figures/figures.js';
import { trialsCsv } from '../../shared/formats/experiment.js';
import { toJson } from '../../shared/formats/text.js';
import { useLatest } from '../state/latest.js';
import { download, downloadZip } from '../ui/download.js';
import { StateLink } from '../ui/state-link.js';
import { keyOf, revision } from './archive.js';
import { BackgroundPicker } from './background-picker.js';
import { background, plansOf } from './plans.js';
import { ResultFigure, stateOf } from './result-figure.js';
import { type Results, resultsOf } from './results.js';
import { progress, shareDone, start } from './run.js';
import { CoverageTable, ResultTable, TuningTable, Verdicts } from './tables.js';
import { WhatIf, whatIfFigures } from './what-if.js';

const WORST_SHOWN = 5;

function Outputs({ results }: { results: Results }): JSX.Element {
  const { summary, records } = results;
  const { experiment } = summary;
  const ofFirst = records.filter((record) => record.method === results.plan.methods[0]);
  const failed = records.filter((record) => record.status === 'failed');
  return (
    <div class="card">
      {ofFirst.length > 0 && experiment !== 'recorded' && (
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
      )}
      {failed[0] && (
        <p class="problem">
          {failed.length} solves failed, and count as misses. {failed[0].message}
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
          Both, with the figures and a report (ZIP)
        </button>
      </div>
    </div>
  );
}

function Findings({ results }: { results: Results }): JSX.Element {
  const { summary, records, plan } = results;
  const trials = Math.min(...summary.rows.map((row) => row.trials));
  return (
    <>
      {summary.conclusion && <p class="card answer">{summary.conclusion}</p>}
      <div class="result-figures">
        {figuresOf(summary, records).map((drawing) => (
          <ResultFigure key={drawing.id} drawing={drawing} results={results} />
        ))}
        {summary.tuning.length > 0 && <TuningTable {...summary} />}
      </div>
      {summary.claims.length > 0 && (
        <div class="card">
          <h2>{plan.experiment === 'mismatch' ? 'Does each step help?' : "The paper's claims"}</h2>
          <Verdicts claims={summary.claims} />
        </div>
      )}
      <div class="card">
        <h2>
          Localization error{' '}
          <span class="note">
            {trials} of {plan.trials} trials. Ours in bold, with 95% bootstrap intervals.
          </span>
        </h2>
        <ResultTable plan={plan} rows={summary.rows} />
        {summary.coverage.length > 0 && <CoverageTable {...summary} />}
      </div>
      <Outputs results={results} />
    </>
  );
}

export function Section({ experiment }: { experiment: ExperimentName }): JSX.Element {
  const plans = plansOf(experiment);
  const { current, unchanged, sweep } = plans;
  const { value: shown, error } = useLatest(async () => {
    const own = await resultsOf(current);
    const results = own ?? (current === unchanged ? null : await resultsOf(unchanged));
    return { results, isOwn: own !== null, changes: await whatIfFigures(plans) };
  }, [
    [current, ...sweep.map(({ plan }) => plan)].map(keyOf).join(),
    current.trials,
    revision.value,
  ]);
  const results = shown?.results;
  const computed =
    results && shown.isOwn && !results.isStored
      ? results.summary.rows.map((row) => row.trials)
      : [0];
  const canRun = experiment !== 'recorded' || background.value !== null;
  return (
    <section
      class="experiment"
      aria-label={DESIGNS[experiment].title}
      data-trials={Math.min(...computed)}
    >
      <div class="intro">
        <p>{DESIGNS[experiment].about}</p>
        {canRun && shareDone(current) < 1 && (
          <button type="button" disabled={progress.value !== null} onClick={() => start([current])}>
            Run only this
          </button>
        )}
      </div>
      {experiment === 'recorded' && <BackgroundPicker />}
      {error !== undefined && (
        <p class="problem" role="alert">
          {messageOf(error)}
        </p>
      )}
      {shown && canRun && (
        <p class="origin">
          {results?.origin ?? 'There is no stored run of this. Run it here.'}
          {results &&
            !shown.isOwn &&
            ' It is the unchanged run: your changes have not been run yet.'}
        </p>
      )}
      {results && <Findings results={results} />}
      {canRun && <WhatIf plans={plans} />}
      {results && (
        <div class="result-figures">
          {shown.changes.map((drawing) => (
            <ResultFigure key={drawing.id} drawing={drawing} results={results} />
          ))}
        </div>
      )}
    </section>
  );
}

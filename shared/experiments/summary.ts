/** An experiment's tables, as `experiment --json` prints them and summary.json stores them. */
import {
  completeSettings,
  type Kind,
  type RecordedSettings,
  type Settings,
  type TrialSettings,
  VERSION,
} from '../settings.js';
import type { Interval } from '../types.js';
import { judgeClaims } from './claims.js';
import { conclusionOf } from './conclusions.js';
import type { ExperimentName, Reading } from './designs.js';
import { type PaperFigures, paperFigures } from './paper.js';
import { type Plan, type Simulation, settingsFor } from './plan.js';
import { jobKey, sortRecords, type TrialRecord } from './records.js';
import { errorMm, Samples } from './samples.js';
import {
  type HardwareRow,
  hardwareRows,
  SCORED_SOLVER,
  type SolverRow,
  solverRows,
} from './solvers.js';
import { sharedCore } from './statistics-core.js';
import { type Tuning, tune } from './tuning.js';
import type { Claim } from './verdicts.js';

type Range = [low: number, high: number];

export interface Row {
  method: string;
  sources: number;
  nave: number;
  /** Of recorded trials. */
  kind: Kind | null;
  trials: number;
  mean_mm: number;
  sd_mm: number;
  median_mm: number;
  /** The lower and the upper quartile. */
  iqr_mm: Range;
  hit10: number;
  hit20: number;
  /** 95% bootstrap intervals. */
  intervals: Record<
    | 'mean_mm'
    | 'sd_mm'
    | 'median_mm'
    | 'lower_quartile_mm'
    | 'upper_quartile_mm'
    | 'hit10'
    | 'hit20',
    Range
  >;
  /** The share of trials with 0, 1, 2, … sources found. */
  counts: number[];
  failed: number;
  /** The share of trials with every true source among the QUBO's candidates. */
  covered: number | null;
  /** The share of true sources inside their 95% region, and the regions' median radius. */
  in_region: number | null;
  median_radius_mm: number | null;
  /** The published figures for this row. */
  paper: PaperFigures | null;
}

/** A method over all kinds of recorded trial together. */
export interface Overall
  extends Pick<
    Row,
    'method' | 'trials' | 'mean_mm' | 'median_mm' | 'in_region' | 'median_radius_mm'
  > {
  intervals: Pick<Row['intervals'], 'mean_mm' | 'median_mm'>;
  /** The share of trials with the right count; null for a method that was told a count. */
  right_count: number | null;
  /** How many trials had their count stated at over 90%, and the share of those that were right. */
  sure_counts: number;
  right_when_sure: number | null;
}

export interface CoverageGroup {
  coverage: number;
  share: Interval;
  mean_mm: Interval;
}

export interface Summary {
  schema: 1;
  version: string;
  experiment: ExperimentName;
  reading: Reading;
  /** "built-in", or the names of the user's files. */
  head: string;
  first_trial: number;
  trials: number;
  /** False where the run was stopped early. */
  complete: boolean;
  settings: Omit<Settings, 'method' | 'sources' | 'seed'> & {
    sources: Settings['sources'] | 'true';
  };
  conditions: (Omit<TrialSettings, 'seed'> | Omit<RecordedSettings, 'seed'>)[];
  rows: Row[];
  /** For each method of the recorded experiment. */
  overall: Overall[];
  /** The main experiment's QUBO trials, by the share of true sources among the candidates. */
  coverage: CoverageGroup[];
  claims: Claim[];
  /** Of `tuned`, and the next two of `solvers`. */
  tuning: Tuning[];
  solvers: SolverRow[];
  hardware: HardwareRow[];
  /** Of an experiment beyond the paper. */
  conclusion: string | null;
}

const SURE = 0.9;
const range = ({ low, high }: Interval): Range => [low, high];

function regionsOf(
  samples: Samples,
  records: TrialRecord[],
): Pick<Row, 'in_region' | 'median_radius_mm'> {
  return {
    in_region: samples.meanOfKnown(records.map((record) => record.inRegion)),
    median_radius_mm:
      samples.describe(records.flatMap((record) => record.radiiMm))?.median.value ?? null,
  };
}

function rowOf(
  samples: Samples,
  plan: Plan,
  method: string,
  { sources, nave, kind }: Simulation,
): Row[] {
  const records = samples.pick({ method, sources, nave, kind });
  const error = samples.describe(records.map(errorMm));
  const hit10 = samples.mean(records.map((record) => record.hit10));
  const hit20 = samples.mean(records.map((record) => record.hit20));
  if (!error || !hit10 || !hit20) return [];
  const found = records.map((record) => record.foundIndices.length);
  const most = found.reduce((a, b) => Math.max(a, b));
  return [
    {
      method,
      sources,
      nave,
      kind: kind ?? null,
      trials: records.length,
      mean_mm: error.mean.value,
      sd_mm: error.sd.value,
      median_mm: error.median.value,
      iqr_mm: [error.lowerQuartile.value, error.upperQuartile.value],
      hit10: hit10.value,
      hit20: hit20.value,
      intervals: {
        mean_mm: range(error.mean),
        sd_mm: range(error.sd),
        median_mm: range(error.median),
        lower_quartile_mm: range(error.lowerQuartile),
        upper_quartile_mm: range(error.upperQuartile),
        hit10: range(hit10),
        hit20: range(hit20),
      },
      counts: Array.from(
        { length: most + 1 },
        (_, count) => found.filter((n) => n === count).length / found.length,
      ),
      failed: records.filter((record) => record.status === 'failed').length,
      covered: samples.meanOfKnown(
        records.map(({ coverage }) => (coverage === null ? null : Number(coverage === 1))),
      ),
      ...regionsOf(samples, records),
      paper: paperFigures(plan.experiment, method, sources, nave),
    },
  ];
}

function overallOf(samples: Samples, plan: Plan, method: string): Overall[] {
  const records = samples.pick({ method });
  const error = samples.describe(records.map(errorMm));
  if (!error) return [];
  const counts = plan.conditions.some((one) => settingsFor(plan, method, one).sources === 'auto');
  const sure = records.filter(({ countProbability }) => (countProbability ?? 0) > SURE);
  const isRight = ({ status, foundIndices, sources }: TrialRecord): number =>
    Number(status !== 'failed' && foundIndices.length === sources);
  return [
    {
      method,
      trials: records.length,
      mean_mm: error.mean.value,
      median_mm: error.median.value,
      intervals: { mean_mm: range(error.mean), median_mm: range(error.median) },
      ...regionsOf(samples, records),
      right_count: counts ? samples.meanOfKnown(records.map(isRight)) : null,
      sure_counts: sure.length,
      right_when_sure: samples.meanOfKnown(sure.map(isRight)),
    },
  ];
}

function coverageGroups(samples: Samples): CoverageGroup[] {
  const records = samples.pick({ method: 'qubo' });
  const levels = [...new Set(records.flatMap((record) => record.coverage ?? []))];
  return levels
    .sort((a, b) => a - b)
    .flatMap((coverage) => {
      const share = samples.mean(records.map((record) => Number(record.coverage === coverage)));
      const mean_mm = samples.mean(
        records.filter((record) => record.coverage === coverage).map(errorMm),
      );
      return share && mean_mm ? { coverage, share, mean_mm } : [];
    });
}

/** One record for each trial and method, where an experiment runs several variants of a method. */
export function scoredRecords({ experiment, methods }: Plan, samples: Samples): TrialRecord[] {
  if (experiment === 'tuned') return methods.flatMap((method) => tune(samples, method).records);
  if (experiment !== 'solvers') return [...samples.records];
  return samples.pick({ method: SCORED_SOLVER }).map((record) => ({ ...record, method: 'qubo' }));
}

export async function summarize(
  plan: Plan,
  records: readonly TrialRecord[],
  head = 'built-in',
): Promise<Summary> {
  const core = await sharedCore();
  const all = new Samples(core, sortRecords(plan, records));
  const samples = new Samples(core, scoredRecords(plan, all));
  const rows = plan.conditions.flatMap((condition) =>
    plan.methods.flatMap((method) => rowOf(samples, plan, method, condition)),
  );
  const {
    method: _method,
    seed: _seed,
    ...settings
  } = completeSettings({ ...plan.settings, sources: undefined });
  const finished = new Set(records.map((record) => jobKey(record.trial, record))).size;
  const figures: Omit<Summary, 'conclusion'> = {
    schema: 1,
    version: VERSION,
    experiment: plan.experiment,
    reading: plan.reading,
    head,
    first_trial: plan.firstTrial,
    trials: plan.trials,
    complete: finished === plan.trials * plan.conditions.length,
    settings: { ...settings, sources: plan.settings.sources ?? 'true' },
    conditions: plan.conditions.map(({ seed: _, ...condition }) => condition),
    rows,
    overall:
      plan.experiment === 'recorded'
        ? plan.methods.flatMap((method) => overallOf(samples, plan, method))
        : [],
    coverage: plan.experiment === 'main' ? coverageGroups(samples) : [],
    claims: judgeClaims(plan.experiment, samples, rows),
    tuning: plan.experiment === 'tuned' ? plan.methods.flatMap((id) => tune(all, id).tuning) : [],
    solvers: plan.conditions.flatMap(({ sources }) => solverRows(all, sources, settings)),
    hardware: hardwareRows(all),
  };
  return { ...figures, conclusion: conclusionOf(figures) };
}

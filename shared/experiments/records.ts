/** One trial of an experiment: simulate, solve by each method, and score. */
import { InputError } from '../errors.js';
import { KINDS, type Kind } from '../settings.js';
import type { Study } from '../study.js';
import type { Estimate, Trial } from '../types.js';
import {
  type ConditionName,
  conditionKey,
  type Job,
  type Plan,
  settingsFor,
  variantsOf,
} from './plan.js';
import { isSameEnergy } from './solvers.js';

export interface TrialRecord {
  trial: number;
  seed: number;
  sources: number;
  nave: number;
  /** Of a recorded trial. */
  kind: Kind | null;
  method: string;
  /** A method that refuses the trial or finds nothing is scored as having missed every source. */
  status: 'ok' | 'empty' | 'failed';
  message: string;
  errorMm: number;
  hit10: number;
  hit20: number;
  trueIndices: number[];
  foundIndices: number[];
  /** The share of true sources among the QUBO's candidates: the paper's equation (28). */
  coverage: number | null;
  /** The share of true sources inside their partner's 95% region. */
  inRegion: number | null;
  radiiMm: number[];
  /** What a method that counted the sources gave as the probability of its count. */
  countProbability: number | null;
  /** The lowest that a QUBO's solver reached, and the share of its reads that ended there. */
  energy: number | null;
  bestShare: number | null;
  /** The methods of a trial share some products, and the first that needs one pays for it. */
  elapsedMs: number;
}

type Outcome = Omit<TrialRecord, 'trial' | 'seed' | 'sources' | 'nave' | 'kind' | 'method'>;

function outcomeOf(study: Study, trial: Trial, solved: Estimate | InputError): Outcome {
  const [estimate, message] =
    solved instanceof InputError ? [undefined, solved.message] : [solved, ''];
  const found = estimate?.sources ?? [];
  const { pairs, ...score } = study.score(trial.truth, found);
  const trueIndices = trial.truth.map((source) => source.index);
  const share = (count: number): number | null =>
    trueIndices.length > 0 ? count / trueIndices.length : null;
  const { candidates, relativeEnergy = null, readEnergies = [] } = estimate?.qubo ?? {};
  const atBest = readEnergies.filter((energy) => isSameEnergy(energy, relativeEnergy ?? 0));
  const radiiMm = found.flatMap((source) => source.region?.radiusMm ?? []);
  const held = pairs.filter((pair) => pair.distanceMm <= (radiiMm[pair.estimate] ?? 0));
  const status = found.length > 0 ? 'ok' : 'empty';
  return {
    status: estimate ? status : 'failed',
    message,
    ...score,
    trueIndices,
    foundIndices: found.map((source) => source.index),
    coverage: candidates
      ? share(trueIndices.filter((index) => candidates.includes(index)).length)
      : null,
    inRegion: radiiMm.length > 0 ? share(held.length) : null,
    radiiMm,
    countProbability: estimate?.countProbabilities?.[found.length] ?? null,
    energy: relativeEnergy,
    bestShare: readEnergies.length > 0 ? atBest.length / readEnergies.length : null,
    elapsedMs: estimate?.elapsedMs ?? 0,
  };
}

export function runJob(study: Study, plan: Plan, job: Job): TrialRecord[] {
  const { seed, sources, nave, kind = null } = job.simulation;
  const trial = study.simulate(job.simulation);
  const methods = variantsOf(plan, job.simulation);
  const each = methods.map((method) => ({
    ...settingsFor(plan, method, job.simulation),
    ...trial.window,
  }));
  return study.localizeEach(trial, each).map((solved, place) => ({
    trial: job.trial,
    seed,
    sources,
    nave,
    kind,
    method: methods[place] ?? '',
    ...outcomeOf(study, trial, solved),
  }));
}

export function jobKey(trial: number, condition: ConditionName): string {
  return `${trial} ${conditionKey(condition)}`;
}

/** In the plan's order, whichever worker finished first. */
export function sortRecords(plan: Plan, records: readonly TrialRecord[]): TrialRecord[] {
  const order = (record: TrialRecord): number => plan.methods.indexOf(record.method);
  const block = ({ kind }: TrialRecord): number => (kind ? KINDS.indexOf(kind) : 0);
  return records.toSorted(
    (a, b) =>
      a.sources - b.sources ||
      a.nave - b.nave ||
      block(a) - block(b) ||
      a.trial - b.trial ||
      order(a) - order(b),
  );
}

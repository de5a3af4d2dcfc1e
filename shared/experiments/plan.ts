/** An experiment with its options, and the trials and solves that follow from them. */
import * as v from 'valibot';
import { UsageError } from '../errors.js';
import {
  complete,
  completeRecorded,
  completeSettings,
  completeTrial,
  KINDS,
  type Kind,
  METHODS,
  oneOf,
  type RecordedSettings,
  type Settings,
  type Some,
  type TrialOptions,
  type TrialSettings,
  whole,
  withoutUndefined,
} from '../settings.js';
import {
  ALL_EXPERIMENTS,
  CLOSEST,
  DESIGNS,
  type Design,
  type ExperimentName,
  MAX_TRIALS,
  READINGS,
  type Reading,
} from './designs.js';
import { VARIANTS, variantOf } from './variants.js';

export const DEFAULT_TRIALS = 100;

export interface ExperimentOptions {
  experiment: ExperimentName;
  /** How the paper is read: as `written`, or as is `closest` to its tables. */
  reading?: Reading | undefined;
  /** Whether the run will be on a head from files, for which `closest` has another noise scale. */
  isOwnHead?: boolean | undefined;
  /** In each condition. */
  trials?: number | undefined;
  firstTrial?: number | undefined;
  methods?: string[] | undefined;
  /** Of the methods. They are told the true number of sources, unless `sources` is given. */
  settings?: Some<Settings> | undefined;
  /** Of the simulation. Setting what the experiment varies leaves that one condition. */
  trial?: TrialOptions | undefined;
  /** Of the recorded experiment's trials; all by default. */
  kinds?: string[] | undefined;
}

export type Simulation = RecordedSettings | (TrialSettings & { kind?: undefined });

/** What tells the conditions of an experiment apart. */
export interface ConditionName {
  sources: number;
  nave: number;
  kind?: Kind | null | undefined;
}

export function conditionKey({ sources, nave, kind }: ConditionName): string {
  return `${sources} ${nave} ${kind ?? ''}`;
}

export interface Plan {
  experiment: ExperimentName;
  reading: Reading;
  trials: number;
  firstTrial: number;
  methods: string[];
  settings: Some<Settings>;
  conditions: Simulation[];
}

/** One simulated trial, for all the methods. */
export interface Job {
  trial: number;
  simulation: Simulation;
}

const PLAN_FIELDS = {
  experiment: oneOf(ALL_EXPERIMENTS),
  reading: oneOf(READINGS),
  trials: whole(1, MAX_TRIALS / 10),
  firstTrial: whole(0, MAX_TRIALS - MAX_TRIALS / 10),
  methods: v.pipe(
    v.array(oneOf(VARIANTS.map(({ id }) => id))),
    v.minLength(1, 'must name a method'),
  ),
  kinds: v.optional(v.pipe(v.array(oneOf(KINDS)), v.minLength(1, 'must name a kind'))),
};

export function planExperiment({
  settings = {},
  trial = {},
  isOwnHead,
  ...given
}: ExperimentOptions): Plan {
  const design: Design | undefined = DESIGNS[given.experiment];
  const defaults = {
    reading: READINGS[0],
    trials: DEFAULT_TRIALS * (design?.trialShare ?? 1),
    firstTrial: 0,
    methods: design?.methods,
  };
  const { kinds, ...plan } = complete(PLAN_FIELDS, defaults, given);
  const isRecorded = plan.experiment === 'recorded';
  if (kinds && !isRecorded)
    throw new UsageError('Only the recorded experiment has kinds. Run that, or leave them out.');
  if (plan.experiment === 'solvers' && plan.methods.join() !== 'qubo')
    throw new UsageError('The solvers experiment is about the QUBO alone. Leave the methods out.');
  const isClosest = plan.reading === 'closest';
  // Recorded noise has its own size.
  const noise = isClosest &&
    !isRecorded && { noiseScale: CLOSEST.noiseScale[isOwnHead ? 'own' : 'builtIn'] };
  const conditions = DESIGNS[plan.experiment].conditions
    .map(
      (own): Simulation =>
        (isRecorded ? completeRecorded : completeTrial)({
          ...own,
          ...noise,
          ...withoutUndefined(trial),
        }),
    )
    .filter(({ kind }) => !kind || !kinds || kinds.includes(kind));
  // On noise alone, all there is to measure is whether a method finds nothing.
  const sources = settings.sources ?? (isRecorded && trial.sources === 0 ? 'auto' : undefined);
  const made = {
    ...plan,
    methods: [...new Set(plan.methods)],
    settings: { ...(isClosest && CLOSEST.settings), ...withoutUndefined({ ...settings, sources }) },
    conditions: [...new Map(conditions.map((one) => [conditionKey(one), one])).values()],
  };
  for (const method of made.methods) {
    for (const condition of made.conditions) settingsFor(made, method, condition);
  }
  return made;
}

/** Trial after trial, so that a run which is stopped has filled every condition evenly. */
export function* jobsOf(plan: Plan): Generator<Job> {
  for (let trial = plan.firstTrial; trial < plan.firstTrial + plan.trials; trial++) {
    for (const condition of plan.conditions)
      yield { trial, simulation: simulationOf(plan, trial, condition) };
  }
}

/** Each kind has seeds of its own, so that the trials of all kinds together are independent. */
export function simulationOf(plan: Plan, trial: number, condition: Simulation): Simulation {
  const block = condition.kind ? KINDS.indexOf(condition.kind) : 0;
  return { ...condition, seed: DESIGNS[plan.experiment].firstSeed + block * MAX_TRIALS + trial };
}

/** What is solved on each trial of a condition. */
export function variantsOf({ experiment, methods }: Plan, { sources }: ConditionName): string[] {
  return methods.flatMap((method) => DESIGNS[experiment].variants?.(method, sources) ?? method);
}

/** A method that cannot count is told the true number, or one where there is none. */
export function settingsFor(plan: Plan, method: string, simulation: Simulation): Settings {
  const own = variantOf(method).settings;
  const canCount = METHODS.some(({ id, countsSources }) => id === own.method && countsSources);
  const wanted = plan.settings.sources === 'auto' && !canCount ? undefined : plan.settings.sources;
  return completeSettings({
    ...plan.settings,
    ...own,
    sources: wanted ?? Math.max(1, simulation.sources),
    seed: simulation.seed,
  });
}

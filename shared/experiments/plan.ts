/** What each experiment runs: section 4.4 of Ryou & Kim (2026), and two beyond it. */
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
  type RecordedOptions,
  type RecordedSettings,
  type Settings,
  type Some,
  type TrialOptions,
  type TrialSettings,
  whole,
  withoutUndefined,
} from '../settings.js';

/** A method, or a method with some settings changed, under a name of its own. */
export interface Variant {
  id: string;
  label: string;
  settings: Some<Settings>;
}

const refinedWithout = (
  ...steps: ('whitenTime' | 'relocate' | 'modelError')[]
): Some<Settings> => ({
  method: 'refined',
  ...Object.fromEntries(steps.map((step) => [step, false])),
});

export const VARIANTS: readonly Variant[] = [
  ...METHODS.map(({ id, label }) => ({ id, label, settings: { method: id } })),
  { id: 'exact-k', label: 'Exact-k', settings: { method: 'qubo', cardinality: 'exact-k' } },
  { id: 'soft-k', label: 'Soft-k', settings: { method: 'qubo', cardinality: 'soft-k' } },
  { id: 'no-k', label: 'No-k', settings: { method: 'qubo', cardinality: 'no-k' } },
  {
    id: 'refined-compressed',
    label: '+ whole response',
    settings: refinedWithout('whitenTime', 'relocate', 'modelError'),
  },
  {
    id: 'refined-whitened',
    label: '+ white in time',
    settings: refinedWithout('relocate', 'modelError'),
  },
  { id: 'refined-relocated', label: '+ relocation', settings: refinedWithout('modelError') },
];

export function variantOf(id: string): Variant {
  const variant = VARIANTS.find((candidate) => candidate.id === id);
  if (!variant) throw new UsageError(`There is no method "${id}".`);
  return variant;
}

interface Design {
  /** Trial n has the seed firstSeed + n, so no two experiments share a trial. */
  firstSeed: number;
  methods: string[];
  conditions: (TrialOptions & RecordedOptions)[];
}

const MAX_TRIALS = 1_000_000;
const PAPER_METHODS = METHODS.filter((method) => method.inPaper).map((method) => method.id);

const DESIGNS = {
  main: { firstSeed: 0, methods: PAPER_METHODS, conditions: [{}] },
  noise: {
    firstSeed: MAX_TRIALS,
    methods: ['qubo', 'mne', 'mxne', 'rap-music'],
    conditions: [5, 10, 20, 30, 50, 100].map((nave) => ({ nave })),
  },
  'source-count': {
    firstSeed: 2 * MAX_TRIALS,
    methods: PAPER_METHODS,
    conditions: [1, 2, 3].map((sources) => ({ sources })),
  },
  cardinality: {
    firstSeed: 3 * MAX_TRIALS,
    methods: ['exact-k', 'soft-k', 'no-k'],
    conditions: [{}],
  },
  mismatch: {
    firstSeed: 4 * MAX_TRIALS,
    methods: ['qubo', 'refined-compressed', 'refined-whitened', 'refined-relocated', 'refined'],
    conditions: [{ mismatch: true }],
  },
  recorded: {
    firstSeed: 5 * MAX_TRIALS,
    methods: ['qubo', 'refined', 'rap-music', 'mxne'],
    conditions: KINDS.map((kind) => ({ kind })),
  },
} satisfies Record<string, Design>;

export type ExperimentName = keyof typeof DESIGNS;
export const ALL_EXPERIMENTS = Object.keys(DESIGNS) as ExperimentName[];
/** Those that need no file. */
export const EXPERIMENTS = ALL_EXPERIMENTS.filter((name) => name !== 'recorded');
export type SimulatedExperiment = (typeof EXPERIMENTS)[number];
export const DEFAULT_TRIALS = 100;

export interface ExperimentOptions {
  experiment: ExperimentName;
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
  trials: whole(1, MAX_TRIALS / 10),
  firstTrial: whole(0, MAX_TRIALS - MAX_TRIALS / 10),
  methods: v.pipe(
    v.array(oneOf(VARIANTS.map(({ id }) => id))),
    v.minLength(1, 'must name a method'),
  ),
  kinds: v.optional(v.pipe(v.array(oneOf(KINDS)), v.minLength(1, 'must name a kind'))),
};

export function planExperiment({ settings = {}, trial = {}, ...given }: ExperimentOptions): Plan {
  const design: Design | undefined = DESIGNS[given.experiment];
  const defaults = { trials: DEFAULT_TRIALS, firstTrial: 0, methods: design?.methods };
  const { kinds, ...plan } = complete(PLAN_FIELDS, defaults, given);
  const isRecorded = plan.experiment === 'recorded';
  if (kinds && !isRecorded)
    throw new UsageError('Only the recorded experiment has kinds. Run that, or leave them out.');
  const conditions = DESIGNS[plan.experiment].conditions
    .map(
      (own): Simulation =>
        (isRecorded ? completeRecorded : completeTrial)({ ...own, ...withoutUndefined(trial) }),
    )
    .filter(({ kind }) => !kind || !kinds || kinds.includes(kind));
  // On noise alone, all there is to measure is whether a method finds nothing.
  const sources = settings.sources ?? (isRecorded && trial.sources === 0 ? 'auto' : undefined);
  const made = {
    ...plan,
    methods: [...new Set(plan.methods)],
    settings: withoutUndefined({ ...settings, sources }),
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

/** What each experiment runs: section 4.4 of Ryou & Kim (2026), and `mismatch` beyond it. */
import * as v from 'valibot';
import { UsageError } from '../errors.js';
import {
  complete,
  completeSettings,
  completeTrial,
  METHODS,
  oneOf,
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
  conditions: TrialOptions[];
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
} satisfies Record<string, Design>;

export type ExperimentName = keyof typeof DESIGNS;
export const EXPERIMENTS = Object.keys(DESIGNS) as ExperimentName[];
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
}

export interface Plan {
  experiment: ExperimentName;
  trials: number;
  firstTrial: number;
  methods: string[];
  settings: Some<Settings>;
  conditions: TrialSettings[];
}

/** One simulated trial, for all the methods. */
export interface Job {
  trial: number;
  simulation: TrialSettings;
}

const PLAN_FIELDS = {
  experiment: oneOf(EXPERIMENTS),
  trials: whole(1, MAX_TRIALS / 10),
  firstTrial: whole(0, MAX_TRIALS - MAX_TRIALS / 10),
  methods: v.pipe(
    v.array(oneOf(VARIANTS.map(({ id }) => id))),
    v.minLength(1, 'must name a method'),
  ),
};

export function planExperiment({ settings = {}, trial = {}, ...given }: ExperimentOptions): Plan {
  const design: Design | undefined = DESIGNS[given.experiment];
  const defaults = { trials: DEFAULT_TRIALS, firstTrial: 0, methods: design?.methods };
  const plan = complete(PLAN_FIELDS, defaults, given);
  const conditions = DESIGNS[plan.experiment].conditions.map((own) =>
    completeTrial({ ...own, ...withoutUndefined(trial) }),
  );
  const made = {
    ...plan,
    methods: [...new Set(plan.methods)],
    settings: withoutUndefined(settings),
    conditions: [...new Map(conditions.map((one) => [`${one.sources} ${one.nave}`, one])).values()],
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

export function simulationOf(plan: Plan, trial: number, condition: TrialSettings): TrialSettings {
  return { ...condition, seed: DESIGNS[plan.experiment].firstSeed + trial };
}

/** A method that cannot count is told the true number, or one where there is none. */
export function settingsFor(plan: Plan, method: string, simulation: TrialSettings): Settings {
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

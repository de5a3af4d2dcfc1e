/** What each experiment runs: section 4.4 of Ryou & Kim (2026), and four beyond it. */
import {
  KINDS,
  METHODS,
  type RecordedOptions,
  type Settings,
  type Some,
  type TrialOptions,
} from '../settings.js';
import { solverVariants } from './solvers.js';
import { tuningVariants } from './tuning.js';

export interface Design {
  title: string;
  about: string;
  /** Trial n has the seed firstSeed + n, so no two experiments share a trial. */
  firstSeed: number;
  methods: string[];
  conditions: (TrialOptions & RecordedOptions)[];
  /** What is run in place of each method, where that is more than the method itself. */
  variants?: (method: string, sources: number) => string[];
  /** Of the usual number of trials, where one trial is much work. */
  trialShare?: number;
}

export const MAX_TRIALS = 1_000_000;
const PAPER_METHODS = METHODS.filter((method) => method.inPaper).map((method) => method.id);

const TABLE = {
  main: {
    title: 'Main benchmark',
    about:
      "Two sources and 30 averages, by all six methods: the paper's Table 1 and its first figure.",
    firstSeed: 0,
    methods: PAPER_METHODS,
    conditions: [{}],
  },
  noise: {
    title: 'Noise',
    about:
      "From 5 to 100 averages. The noise scale was fitted to the paper's QUBO curve, so that curve's level is no prediction.",
    firstSeed: MAX_TRIALS,
    methods: ['qubo', 'mne', 'mxne', 'rap-music'],
    conditions: [5, 10, 20, 30, 50, 100].map((nave) => ({ nave })),
  },
  'source-count': {
    title: 'Source count',
    about: 'One, two and three sources, by all six methods.',
    firstSeed: 2 * MAX_TRIALS,
    methods: PAPER_METHODS,
    conditions: [1, 2, 3].map((sources) => ({ sources })),
  },
  cardinality: {
    title: 'Count penalty',
    about:
      "The paper's ablation: exactly k sources, a soft penalty around k, or a price for each source.",
    firstSeed: 3 * MAX_TRIALS,
    methods: ['exact-k', 'soft-k', 'no-k'],
    conditions: [{}],
  },
  mismatch: {
    title: 'Wrong head',
    about:
      "The paper's trials are made by the very model that solves them. Here sources lie off the grid and off the normal, the conductor is another, and the head has moved. Each row adds a step, up to Refined.",
    firstSeed: 4 * MAX_TRIALS,
    methods: ['qubo', 'refined-compressed', 'refined-whitened', 'refined-relocated', 'refined'],
    conditions: [{ mismatch: true }],
  },
  tuned: {
    title: 'Tuned rivals',
    about:
      'Every method tries twelve settings. The best on the even trials is scored on the odd ones, and the other way round, so no trial chooses its own setting.',
    firstSeed: 20 * MAX_TRIALS,
    methods: PAPER_METHODS,
    conditions: [{}],
    variants: tuningVariants,
  },
  solvers: {
    title: 'Solvers',
    about:
      "The paper's annealer, the fast one and enumeration, on 50 to 2,000 candidates and 1 to 5 sources. Then the same QUBOs with noise in their coefficients, as an analogue annealer would hold them. Nothing quantum is simulated. The table is of 150 candidates.",
    firstSeed: 21 * MAX_TRIALS,
    methods: ['qubo'],
    conditions: [1, 2, 3, 4, 5].map((sources) => ({ sources })),
    variants: solverVariants,
    trialShare: 0.2,
  },
  recorded: {
    title: 'Your noise',
    about:
      'Known sources are planted on the noise of a continuous recording of your own, in seven kinds of trial.',
    firstSeed: 5 * MAX_TRIALS,
    methods: ['qubo', 'refined', 'rap-music', 'mxne'],
    conditions: KINDS.map((kind) => ({ kind })),
  },
} satisfies Record<string, Design>;

export type ExperimentName = keyof typeof TABLE;
export const DESIGNS: Record<ExperimentName, Design> = TABLE;
export const ALL_EXPERIMENTS = Object.keys(DESIGNS) as ExperimentName[];
/** Those that need no file. */
export const EXPERIMENTS = ALL_EXPERIMENTS.filter((name) => name !== 'recorded');
export const PAPER_EXPERIMENTS: ExperimentName[] = ['main', 'noise', 'source-count', 'cardinality'];

export const READINGS = ['written', 'closest'] as const;
export type Reading = (typeof READINGS)[number];

/** A guess at the paper's set-up, which was fitted to its tables: see docs/reproduction.md. */
export const CLOSEST: { settings: Some<Settings>; noiseScale: { builtIn: number; own: number } } = {
  settings: { windowMs: 140, sparsityPenalty: 1.05 },
  noiseScale: { builtIn: 0.57, own: 0.84 },
};
export const CLOSEST_TEXT =
  "The closest reading departs from the paper's text in three ways: a window of ± 70 ms in place of ± 40, a sparsity penalty of 1.05 in place of 10, and a fifth more noise. It was fitted to the paper's tables, and is a guess.";

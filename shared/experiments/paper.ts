/** The figures that Ryou & Kim (2026) published, in section 5. None of them is ours. */
import type { ExperimentName } from './designs.js';

export interface PaperFigures {
  mean_mm?: number;
  sd_mm?: number;
  median_mm?: number;
  iqr_mm?: [number, number];
  hit10?: number;
  hit20?: number;
  /** The share of trials with 0, 1, 2, … sources found. */
  counts?: number[];
}

function row(
  mean: number,
  sd: number,
  median: number,
  iqr: [number, number],
  hit10: number,
  hit20: number,
  counts = [0, 0, 1],
): PaperFigures {
  return { mean_mm: mean, sd_mm: sd, median_mm: median, iqr_mm: iqr, hit10, hit20, counts };
}

/** By experiment, and then by method, number of sources and nave. */
const PUBLISHED: Partial<Record<ExperimentName, Record<string, PaperFigures>>> = {
  main: {
    'qubo 2 30': row(8.45, 14.37, 2.76, [0, 7.37], 0.845, 0.9),
    'mne 2 30': row(53.95, 25.46, 53.51, [40.26, 70], 0.365, 0.41),
    'dspm 2 30': row(26.94, 16.45, 21.01, [13.15, 40.5], 0.225, 0.68),
    'mxne 2 30': row(22.35, 16.99, 25, [6.06, 28.37], 0.645, 0.68, [0, 0.35, 0.65]),
    'rap-music 2 30': row(25.35, 30.6, 4.51, [0, 48.61], 0.605, 0.67),
    'lcmv 2 30': row(35.65, 16.51, 33.47, [22.74, 46.71], 0.14, 0.37),
  },
  noise: {
    'qubo 2 5': { mean_mm: 34.76, median_mm: 36.71, hit10: 0.48, hit20: 0.57 },
    'qubo 2 10': { mean_mm: 17.38 },
    'qubo 2 20': { mean_mm: 10.74 },
    'qubo 2 30': { mean_mm: 9.19 },
    'qubo 2 50': { mean_mm: 6.76, median_mm: 1.93 },
    'qubo 2 100': { mean_mm: 5.61, hit10: 0.925, hit20: 0.95 },
    'mxne 2 5': { mean_mm: 36.08, median_mm: 33.44 },
    'rap-music 2 50': { mean_mm: 10.97, median_mm: 1.9 },
    'rap-music 2 100': { mean_mm: 3.13, hit10: 0.945, hit20: 0.965 },
  },
  'source-count': {
    'qubo 1 30': { median_mm: 0, iqr_mm: [0, 0] },
    'qubo 2 30': { median_mm: 2.56, iqr_mm: [0, 6.6] },
    'qubo 3 30': { median_mm: 4.74, iqr_mm: [2.84, 12.77] },
    'mxne 2 30': { median_mm: 25, iqr_mm: [4.53, 27.49] },
    'rap-music 2 30': { median_mm: 7.49, iqr_mm: [0, 54.77] },
    'rap-music 3 30': { median_mm: 4.37, iqr_mm: [1.87, 23.13] },
  },
  cardinality: {
    'exact-k 2 30': { mean_mm: 8.92, median_mm: 2.08, iqr_mm: [0, 6.89], counts: [0, 0, 1] },
    'soft-k 2 30': { mean_mm: 9.41, median_mm: 2.5, iqr_mm: [0, 6.14], counts: [0, 0, 1] },
    'no-k 2 30': {
      mean_mm: 14.68,
      median_mm: 2.79,
      iqr_mm: [0, 25],
      counts: [0, 0.16, 0.73, 0.08, 0.03],
    },
  },
};

/** The main experiment's QUBO trials, by the share of true sources among the candidates. */
export const PAPER_COVERAGE: readonly { coverage: number; share: number; mean_mm: number }[] = [
  { coverage: 0.5, share: 0.17, mean_mm: 31 },
  { coverage: 1, share: 0.83, mean_mm: 3.83 },
];

export function paperFigures(
  experiment: ExperimentName,
  method: string,
  sources: number,
  nave: number,
): PaperFigures | null {
  return PUBLISHED[experiment]?.[`${method} ${sources} ${nave}`] ?? null;
}

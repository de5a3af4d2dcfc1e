/** The runs that ship with the page. scripts/store-runs.ts writes them to public/runs. */
import { EXPERIMENTS, type ExperimentName, PAPER_EXPERIMENTS, type Reading } from './designs.js';

export interface StoredRun {
  experiment: ExperimentName;
  reading: Reading;
}

export const STORED_RUNS: StoredRun[] = [
  ...EXPERIMENTS.map((experiment): StoredRun => ({ experiment, reading: 'written' })),
  ...PAPER_EXPERIMENTS.map((experiment): StoredRun => ({ experiment, reading: 'closest' })),
];

export const fileOf = ({ experiment, reading }: StoredRun): string =>
  `${experiment}-${reading}.json`;

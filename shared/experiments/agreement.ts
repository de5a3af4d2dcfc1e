/** Whether one of our figures reproduces the paper's, which has the scatter of its own 100 trials. */
import type { Interval } from '../types.js';
import type { Row } from './summary.js';
import { variantOf } from './variants.js';

export type Measured = 'mean_mm' | 'median_mm' | 'hit10' | 'hit20' | 'right_count';

export interface Agreement {
  what: string;
  unit: 'mm' | 'share';
  ours: number;
  paper: number;
  /** The largest difference that chance allows, 99 times in 100. */
  allowed: number;
}

const PAPER_TRIALS = 100;
const [Z_95, Z_99] = [1.96, 2.58];
/** A median of errors on a grid moves in steps, which a bootstrap may not see. */
const LEAST_ALLOWED_MM = 2;
const NAMES: Record<Measured, string> = {
  mean_mm: 'mean error',
  median_mm: 'median error',
  hit10: 'Hit@10',
  hit20: 'Hit@20',
  right_count: 'right count',
};

/** Over 1, it is not reproduced. */
export const gapOf = ({ ours, paper, allowed }: Agreement): number =>
  Math.abs(ours - paper) / allowed;

function allowedFor(ours: Interval, paper: number, trials: number): number {
  const error = Math.abs((paper > ours.value ? ours.high : ours.low) - ours.value) / Z_95;
  return Z_99 * error * Math.sqrt(1 + trials / PAPER_TRIALS);
}

export function agreementInMm(
  what: string,
  ours: Interval,
  paper: number,
  trials: number,
): Agreement {
  const allowed = Math.max(LEAST_ALLOWED_MM, allowedFor(ours, paper, trials));
  return { what, unit: 'mm', ours: ours.value, paper, allowed };
}

/** None where the paper gives no such figure. */
export function agreementOf(row: Row, measured: Measured, where = ''): Agreement[] {
  const what = `${NAMES[measured]} of ${variantOf(row.method).label}${where}`;
  const paper =
    measured === 'right_count' ? row.paper?.counts?.[row.sources] : row.paper?.[measured];
  if (paper === undefined) return [];
  if (measured !== 'right_count') {
    const [low, high] = row.intervals[measured];
    const ours = { value: row[measured], low, high };
    if (measured.endsWith('_mm')) return [agreementInMm(what, ours, paper, row.trials)];
    const allowed = Math.max(1 / PAPER_TRIALS, allowedFor(ours, paper, row.trials));
    return [{ what, unit: 'share', ours: ours.value, paper, allowed }];
  }
  const ours = row.counts[row.sources] ?? 0;
  const pooled = Math.min(0.99, Math.max(0.01, (ours + paper) / 2));
  const allowed = Z_99 * Math.sqrt(pooled * (1 - pooled) * (1 / row.trials + 1 / PAPER_TRIALS));
  return [{ what, unit: 'share', ours, paper, allowed }];
}

/** A changed run against the unchanged one, on the trials that both have. */
import type { Interval } from '../types.js';
import type { Plan } from './plan.js';
import type { TrialRecord } from './records.js';
import { Samples } from './samples.js';
import { sharedCore } from './statistics-core.js';
import { scoredRecords } from './summary.js';

export interface Run {
  plan: Plan;
  records: TrialRecord[];
}

export interface Change {
  method: string;
  trials: number;
  /** Mean errors over all the conditions, and their difference, paired by trial. */
  unchanged_mm: number;
  changed_mm: number;
  difference_mm: Interval;
}

function meansByTrial(records: TrialRecord[], method: string): Map<number, number> {
  const errors = new Map<number, number[]>();
  for (const { trial, errorMm } of records.filter((it) => it.method === method))
    errors.set(trial, [...(errors.get(trial) ?? []), errorMm]);
  return new Map(
    [...errors].map(([trial, all]) => [trial, all.reduce((a, b) => a + b) / all.length]),
  );
}

export async function compareRuns(unchanged: Run, changed: Run): Promise<Change[]> {
  const core = await sharedCore();
  const samples = new Samples(core, []);
  const [before = [], after = []] = [unchanged, changed].map(({ plan, records }) =>
    scoredRecords(plan, new Samples(core, records)),
  );
  return changed.plan.methods.flatMap((method): Change | [] => {
    const known = meansByTrial(before, method);
    const pairs = [...meansByTrial(after, method)]
      .filter(([trial]) => known.has(trial))
      .map(([trial, mm]) => [known.get(trial) ?? 0, mm] as const);
    const difference_mm = samples.mean(pairs.map(([first, second]) => second - first));
    const unchanged_mm = samples.meanOfKnown(pairs.map(([first]) => first)) ?? 0;
    return difference_mm
      ? {
          method,
          trials: pairs.length,
          unchanged_mm,
          changed_mm: unchanged_mm + difference_mm.value,
          difference_mm,
        }
      : [];
  });
}

/** What there is to show for a plan: this device's trials if it has any, and else the stored ones. */
import stamp from '../../public/runs/overview.json';
import { countMatches } from '../../shared/experiments/packing.js';
import type { Plan } from '../../shared/experiments/plan.js';
import { sortRecords } from '../../shared/experiments/records.js';
import { headName } from '../../shared/experiments/run.js';
import type { Summary } from '../../shared/experiments/summary.js';
import type { Run } from '../../shared/experiments/what-if.js';
import { LabWorker } from '../../shared/workers/lab-worker.js';
import { storedRunOf } from './archive.js';
import { headOf } from './plans.js';
import { recordsOf } from './run.js';

export interface Results extends Run {
  summary: Summary;
  isStored: boolean;
  /** Where they come from, in a sentence. */
  origin: string;
}

export const statistician = new LabWorker();

export async function matchesOf(plans: Plan[]): Promise<string> {
  let [same, of] = [0, 0];
  for (const plan of plans.filter((it) => recordsOf(it).length > 0)) {
    const counts = countMatches(recordsOf(plan), (await storedRunOf(plan)?.load()) ?? []);
    [same, of] = [same + counts.same, of + counts.of];
  }
  return of > 0 ? `${same} of ${of} trials match the stored ones.` : '';
}

export async function resultsOf(asked: Plan): Promise<Results | null> {
  const stored = recordsOf(asked).length === 0 ? storedRunOf(asked) : undefined;
  const plan = stored?.plan ?? asked;
  const records = sortRecords(plan, (await stored?.load()) ?? recordsOf(plan));
  if (records.length === 0) return null;
  const head = headName(headOf(plan.experiment) ?? {});
  const summary = await statistician.run((lab) => lab.summarize(plan, records, head));
  const origin = stored ? stamp.origin : `Computed on this device. ${await matchesOf([plan])}`;
  return { plan, records, summary, origin, isStored: stored !== undefined };
}

/** Finished trials in a small form: for the runs that ship with the page, and those that it keeps. */
import * as v from 'valibot';
import { type Plan, simulationOf } from './plan.js';
import { jobKey, type TrialRecord } from './records.js';

const number = v.number();
const numbers = v.array(number);
const maybe = v.nullable(number);
const STATUSES = ['ok', 'empty', 'failed'] as const;

const PACKED = v.object({
  version: v.literal(1),
  methods: v.array(v.string()),
  /** Its trial, the place of its condition, its true sources, and each solve. */
  jobs: v.array(
    v.tuple([
      number,
      number,
      numbers,
      v.array(v.tuple([number, number, numbers, numbers, numbers, v.array(maybe)])),
    ]),
  ),
});
export type Packed = v.InferOutput<typeof PACKED>;

const rounded = (value: number): number => Number(value.toPrecision(8));

/** Messages and times are left out. */
export function pack(plan: Plan, records: readonly TrialRecord[]): Packed {
  const methods = [...new Set(records.map(({ method }) => method))];
  const jobs = new Map<string, Packed['jobs'][number]>();
  for (const record of records) {
    const key = jobKey(record.trial, record);
    const condition = plan.conditions.findIndex((it) => jobKey(record.trial, it) === key);
    const job = jobs.get(key) ?? [record.trial, condition, record.trueIndices, []];
    jobs.set(key, job);
    const { errorMm, hit10, hit20, coverage, inRegion, countProbability, energy, bestShare } =
      record;
    const rest = [coverage, inRegion, countProbability, energy, bestShare].map(
      (it) => it && rounded(it),
    );
    job[3].push([
      methods.indexOf(record.method),
      STATUSES.indexOf(record.status),
      [errorMm, hit10, hit20].map(rounded),
      record.foundIndices,
      record.radiiMm.map(rounded),
      rest.slice(0, rest.findLastIndex((it) => it !== null) + 1),
    ]);
  }
  return { version: 1, methods, jobs: [...jobs.values()] };
}

/** Nothing, if these are not trials of that plan. */
export function unpack(plan: Plan, json: unknown): TrialRecord[] {
  if (!v.is(PACKED, json)) return [];
  return json.jobs.flatMap(([trial, place, trueIndices, solves]) => {
    const condition = plan.conditions[place];
    if (!condition) return [];
    const { seed, sources, nave, kind = null } = simulationOf(plan, trial, condition);
    return solves.map(
      ([
        method,
        status,
        [errorMm = 0, hit10 = 0, hit20 = 0],
        foundIndices,
        radiiMm,
        rest,
      ]): TrialRecord => {
        const [
          coverage = null,
          inRegion = null,
          countProbability = null,
          energy = null,
          bestShare = null,
        ] = rest;
        return {
          ...{ trial, seed, sources, nave, kind, trueIndices, foundIndices, radiiMm },
          ...{ errorMm, hit10, hit20, coverage, inRegion, countProbability, energy, bestShare },
          method: json.methods[method] ?? '',
          status: STATUSES[status] ?? 'failed',
          message: '',
          elapsedMs: 0,
        };
      },
    );
  });
}

/** Of the trials that both have, how many give the same sources by every method. */
export function countMatches(
  ours: readonly TrialRecord[],
  stored: readonly TrialRecord[],
): { same: number; of: number } {
  const byJob = (records: readonly TrialRecord[]): Map<string, string> => {
    const jobs = new Map<string, string>();
    for (const it of records) {
      const key = jobKey(it.trial, it);
      jobs.set(key, `${jobs.get(key) ?? it.trueIndices} ${it.method}:${it.foundIndices}`);
    }
    return jobs;
  };
  const known = byJob(stored);
  const both = [...byJob(ours)].filter(([key]) => known.has(key));
  return { same: both.filter(([key, found]) => known.get(key) === found).length, of: both.length };
}

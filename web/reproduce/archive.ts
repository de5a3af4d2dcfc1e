/** Finished trials: those that ship with the page, and those that this device has computed. */
import { signal } from '@preact/signals';
import stamp from '../../public/runs/overview.json';
import { readAsset } from '../../shared/core/assets.js';
import { pack, unpack } from '../../shared/experiments/packing.js';
import { type Plan, planExperiment } from '../../shared/experiments/plan.js';
import type { TrialRecord } from '../../shared/experiments/records.js';
import { fileOf, STORED_RUNS } from '../../shared/experiments/stored.js';
import { parseJson } from '../../shared/formats/text.js';
import { IS_ONE_FILE } from '../state/one-file.js';
import { withStorage } from '../state/storage.js';
import { headOf } from './plans.js';

const FILES: Record<string, string> = import.meta.glob('../../public/runs/*-*.json', {
  query: '?url',
  import: 'default',
  eager: true,
});
const PREFIX = 'qubo-meg-run ';
/** This chunk's name is a hash of the core too, and the one file has the stored run's commit. So no other release's trials are taken up. */
const RELEASE = `${PREFIX}${stamp.origin} ${IS_ONE_FILE ? '' : import.meta.url.slice(-40)} `;
const MOST_KEPT = 24;

const heads: unknown[] = [];
const computed = new Map<string, TrialRecord[]>();
const stored = new Map<string, Promise<TrialRecord[]>>();
/** Changes whenever there are more trials to show. */
export const revision = signal(0);

/** Trials stay valid when only their number changes, or a setting changes back. */
export function keyOf(plan: Plan): string {
  const head = headOf(plan.experiment);
  if (head && !heads.includes(head)) heads.push(head);
  return JSON.stringify([heads.indexOf(head), { ...plan, trials: 0 }]);
}

export function storedRunOf(
  plan: Plan,
): { plan: Plan; load(): Promise<TrialRecord[]> } | undefined {
  const run = STORED_RUNS.find(
    ({ experiment, reading }) => experiment === plan.experiment && reading === plan.reading,
  );
  const whole = run && planExperiment(run);
  if (!run || !whole || headOf(plan.experiment) || keyOf(whole) !== keyOf(plan)) return undefined;
  const name = fileOf(run);
  const read = async (): Promise<TrialRecord[]> =>
    unpack(
      whole,
      parseJson(await readAsset(new URL(FILES[`../../public/runs/${name}`] ?? '', location.href))),
    );
  const load = (): Promise<TrialRecord[]> => {
    const loading = stored.get(name) ?? read();
    stored.set(name, loading);
    loading.catch(() => stored.delete(name));
    return loading;
  };
  return { plan: whole, load };
}

/** The list is the archive's own, and a run adds to it. */
export function computedTrials(plan: Plan): TrialRecord[] {
  const key = keyOf(plan);
  const recall = (storage: Storage): TrialRecord[] =>
    unpack(plan, JSON.parse(storage.getItem(RELEASE + key) ?? 'null'));
  const records = computed.get(key) ?? withStorage(recall) ?? [];
  computed.set(key, records);
  return records;
}

/** For the next visit. Trials on a user's own files are never written anywhere. */
export function keep(plan: Plan): void {
  revision.value = revision.peek() + 1;
  if (headOf(plan.experiment)) return;
  withStorage((storage) => {
    const name = RELEASE + keyOf(plan);
    const others = Object.keys(storage).filter((it) => it.startsWith(PREFIX) && it !== name);
    for (const [place, old] of others.entries())
      if (!old.startsWith(RELEASE) || place >= MOST_KEPT) storage.removeItem(old);
    storage.setItem(name, JSON.stringify(pack(plan, computedTrials(plan))));
  });
}

/** The reproduction: its experiments run one after another, and go on while other views are open. */
import { computed, signal } from '@preact/signals';
import { messageOf } from '../../shared/errors.js';
import {
  EXPERIMENTS,
  type ExperimentName,
  type Plan,
  planExperiment,
  type SimulatedExperiment,
} from '../../shared/experiments/plan.js';
import type { TrialRecord } from '../../shared/experiments/records.js';
import { headName, runExperiment } from '../../shared/experiments/run.js';
import type { Summary } from '../../shared/experiments/summary.js';
import { LabWorker } from '../../shared/workers/lab-worker.js';
import { BUILT_IN_HEAD, ownHead } from '../state/head.js';
import { Latest } from '../state/latest.js';
import { notify } from '../state/notices.js';
import { state } from '../state/store.js';

export interface Results {
  plan: Plan;
  summary: Summary;
  records: TrialRecord[];
}

export interface Progress {
  experiment: SimulatedExperiment;
  done: number;
  total: number;
  secondsLeft: number | null;
}

const REDRAW_MS = 1000;

/** The options of the mismatch experiment. */
export const harder = signal({ slowPeaks: false, correlated: false });
export const progress = signal<Progress | null>(null);

export const plans = computed(() => {
  const { slowPeaks, correlated } = harder.value;
  const mismatch = {
    waveform: slowPeaks ? 'peak' : undefined,
    correlation: correlated ? 1 : undefined,
  } as const;
  const planOf = (experiment: SimulatedExperiment): Plan =>
    planExperiment({
      experiment,
      trials: state.trials.value,
      settings: { solver: state.solver.value },
      trial: experiment === 'mismatch' ? mismatch : {},
    });
  return Object.fromEntries(
    EXPERIMENTS.map((experiment) => [experiment, planOf(experiment)]),
  ) as Record<SimulatedExperiment, Plan>;
});

/** Trials that are finished stay valid when only their number changes, or a setting changes back. */
const finished = new Map<string, TrialRecord[]>();
const summaries = signal<Record<string, Results>>({});
const statistician = new LabWorker();
const queues = new Map<ExperimentName, Latest>(
  EXPERIMENTS.map((experiment) => [experiment, new Latest()]),
);
let stopper: AbortController | undefined;
let headNumber = 0;
ownHead.subscribe(() => {
  headNumber++;
});

const keyOf = (plan: Plan): string =>
  JSON.stringify([ownHead.value && headNumber, { ...plan, trials: 0 }]);
const recordsOf = (plan: Plan): TrialRecord[] =>
  finished.get(keyOf(plan))?.filter((record) => record.trial < plan.trials) ?? [];

export function resultsOf(experiment: SimulatedExperiment): Results | undefined {
  return summaries.value[keyOf(plans.value[experiment])];
}

export function shareDone(experiment: SimulatedExperiment): number {
  const plan = plans.value[experiment];
  return Math.min(
    1,
    (resultsOf(experiment)?.records.length ?? 0) /
      (plan.trials * plan.conditions.length * plan.methods.length),
  );
}

async function refresh(plan: Plan): Promise<void> {
  const [key, head, records] = [keyOf(plan), headName(ownHead.peek() ?? {}), recordsOf(plan)];
  if (records.length === 0) return;
  await queues.get(plan.experiment)?.submit(async () => {
    try {
      const summary = await statistician.run((lab) => lab.summarize(plan, records, head));
      summaries.value = { ...summaries.peek(), [key]: { plan, summary, records } };
    } catch (error) {
      notify(messageOf(error));
    }
  });
}

async function runOne(experiment: SimulatedExperiment, signal: AbortSignal): Promise<void> {
  const plan = plans.peek()[experiment];
  const kept = finished.get(keyOf(plan)) ?? [];
  finished.set(keyOf(plan), kept);
  const before = recordsOf(plan);
  progress.value = {
    experiment,
    done: before.length / plan.methods.length,
    total: plan.trials * plan.conditions.length,
    secondsLeft: null,
  };
  let drawn = 0;
  try {
    await runExperiment(plan, {
      head: ownHead.peek() ?? BUILT_IN_HEAD,
      finished: before,
      signal,
      onTrial(records, now) {
        kept.push(...records);
        progress.value = { experiment, ...now };
        if (performance.now() - drawn < REDRAW_MS) return;
        drawn = performance.now();
        refresh(plan);
      },
    });
  } finally {
    await refresh(plan);
  }
}

export function stop(): void {
  stopper?.abort();
}

export async function start(experiments: readonly SimulatedExperiment[]): Promise<void> {
  if (progress.peek()) return;
  stopper = new AbortController();
  const { signal } = stopper;
  try {
    for (const experiment of experiments) if (!signal.aborted) await runOne(experiment, signal);
  } catch (error) {
    notify(`${messageOf(error)} The finished trials are kept.`);
  }
  progress.value = null;
}

// A run belongs to its settings: if a link changes them under it, it stops.
plans.subscribe((all) => {
  stop();
  queueMicrotask(() => Object.values(all).forEach(refresh));
});

/** The reproduction: its experiments run one after another, and go on while other views are open. */
import { signal } from '@preact/signals';
import { messageOf } from '../../shared/errors.js';
import type { ExperimentName } from '../../shared/experiments/designs.js';
import type { Plan } from '../../shared/experiments/plan.js';
import { jobKey, type TrialRecord } from '../../shared/experiments/records.js';
import { runExperiment } from '../../shared/experiments/run.js';
import type { Diagnostic } from '../../shared/types.js';
import { BUILT_IN_HEAD } from '../state/head.js';
import { notify } from '../state/notices.js';
import { computedTrials, keep, revision } from './archive.js';
import { headOf } from './plans.js';

interface Progress {
  experiment: ExperimentName;
  done: number;
  total: number;
  secondsLeft: number | null;
}

const REDRAW_MS = 1000;

export const progress = signal<Progress | null>(null);
/** What was found of the background, once its experiment has started. */
export const backgroundDiagnostics = signal<Diagnostic[]>([]);
let stopper: AbortController | undefined;

export const recordsOf = (plan: Plan): TrialRecord[] =>
  computedTrials(plan).filter((record) => record.trial < plan.trials);

const jobsDone = (plan: Plan): number =>
  new Set(recordsOf(plan).map((it) => jobKey(it.trial, it))).size;

export function shareDone(plan: Plan): number {
  // The trials are no signal, so this read is what redraws a caller when there are more.
  revision.value;
  return jobsDone(plan) / (plan.trials * plan.conditions.length);
}

async function runOne(plan: Plan, signal: AbortSignal): Promise<void> {
  const { experiment } = plan;
  const kept = computedTrials(plan);
  progress.value = {
    experiment,
    done: jobsDone(plan),
    total: plan.trials * plan.conditions.length,
    secondsLeft: null,
  };
  let drawn = 0;
  try {
    await runExperiment(plan, {
      head: headOf(experiment) ?? BUILT_IN_HEAD,
      finished: recordsOf(plan),
      signal,
      onStudy:
        experiment === 'recorded'
          ? ({ diagnostics }) => {
              backgroundDiagnostics.value = diagnostics;
            }
          : undefined,
      onTrial(records, now) {
        kept.push(...records);
        progress.value = { experiment, ...now };
        if (performance.now() - drawn < REDRAW_MS) return;
        drawn = performance.now();
        keep(plan);
      },
    });
  } finally {
    keep(plan);
  }
}

export function stop(): void {
  stopper?.abort();
}

/** A change of head stops the run, since its trials would go under another key. */
export async function start(plans: Plan[]): Promise<void> {
  if (progress.peek()) return;
  stopper = new AbortController();
  const { signal } = stopper;
  try {
    for (const plan of plans) if (!signal.aborted) await runOne(plan, signal);
  } catch (error) {
    notify(`${messageOf(error)} The finished trials are kept.`);
  }
  progress.value = null;
}

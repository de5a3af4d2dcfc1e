/** The study made from the chosen files, and its result. Either stays until a new one succeeds. */
import { batch, effect, signal, untracked } from '@preact/signals';
import { CancelledError, isError, messageOf, naming } from '../../shared/errors.js';
import { checkedAgainst } from '../../shared/formats/qubo.js';
import {
  completeSettings,
  DEFAULT_STUDY,
  type Settings,
  type Some,
  type StudySettings,
} from '../../shared/settings.js';
import type { Estimate, Explanation } from '../../shared/types.js';
import type { LabInputs } from '../../shared/workers/lab.js';
import { LabWorker } from '../../shared/workers/lab-worker.js';
import { type Head, loadHead } from '../state/head.js';
import { Latest } from '../state/latest.js';
import type { Activity } from '../state/trial.js';
import { chosenFiles, outsideSamples } from './shelf.js';

export interface OpenStudy extends Head {
  inputs: LabInputs;
}

export interface Result {
  study: OpenStudy;
  condition: number;
  settings: Settings;
  estimate: Estimate;
  explanation: Explanation;
}

export const studySettings = signal<StudySettings>(DEFAULT_STUDY);
export const settings = signal<Some<Settings>>({});
export const condition = signal(0);
export const study = signal<OpenStudy | null>(null);
export const result = signal<Result | null>(null);
export const activity = signal<Activity>({ status: 'idle', text: '' });

const queue = new Latest();
let busyWorker: LabWorker | undefined;

function watch(worker: LabWorker, text: string): void {
  busyWorker = worker;
  activity.value = { status: 'working', text };
  worker.onProgress = (stage, fraction) => {
    activity.value = { status: 'working', text: stage, fraction };
  };
}

async function open(inputs: LabInputs): Promise<OpenStudy> {
  const worker = new LabWorker(inputs);
  watch(worker, 'Reading the files');
  try {
    return { ...(await loadHead(worker)), inputs };
  } catch (error) {
    worker.stop();
    throw error;
  }
}

async function solve(opened: OpenStudy): Promise<Result> {
  const { worker } = opened;
  const [index, chosen, outside] = [
    condition.peek(),
    completeSettings(settings.peek()),
    outsideSamples.peek(),
  ];
  watch(worker, 'Solving');
  let estimate: Estimate;
  if (outside && chosen.method === 'qubo') {
    const qubo = await worker.call('buildQubo', index, chosen);
    estimate = await worker
      .call('adoptSamples', index, outside.samples.states, chosen)
      .then((adopted) => checkedAgainst(outside.samples, adopted, qubo))
      .catch((error: unknown) => Promise.reject(naming(outside.name, error)));
  } else {
    estimate = await worker.call('localize', index, chosen);
  }
  const explanation = await worker.call('explain', index, estimate, chosen);
  return { study: opened, condition: index, settings: chosen, estimate, explanation };
}

let wanted: LabInputs = {};

async function catchUp(): Promise<void> {
  try {
    const [inputs, before] = [wanted, study.peek()];
    if (before?.inputs !== inputs) {
      const opened = inputs.recording ? await open(inputs) : null;
      before?.worker.stop();
      batch(() => {
        study.value = opened;
        if (!opened) result.value = null;
        if (condition.peek() >= (opened?.info.conditions.length ?? 0)) condition.value = 0;
      });
    }
    const current = study.peek();
    if (current) result.value = await solve(current);
    if (!queue.isWaiting) activity.value = { status: 'idle', text: '' };
  } catch (error) {
    activity.value = isError(error, CancelledError)
      ? { status: 'cancelled', text: 'Cancelled.' }
      : { status: 'failed', text: messageOf(error) };
  }
}

export function retry(): void {
  untracked(() => queue.submit(catchUp));
}

export function cancel(): void {
  queue.clear();
  busyWorker?.stop();
}

effect(() => {
  wanted = { ...chosenFiles.value, ...studySettings.value };
  retry();
});
for (const input of [settings, condition, outsideSamples]) input.subscribe(retry);

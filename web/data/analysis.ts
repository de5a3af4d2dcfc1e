/** The study made from the chosen files, and its result. Either stays until a new one succeeds. */
import { batch, computed, effect, signal, untracked } from '@preact/signals';
import { type AveragingSettings, DEFAULT_AVERAGING } from '../../shared/averaging.js';
import { CancelledError, isError, messageOf, naming } from '../../shared/errors.js';
import { checkedAgainst } from '../../shared/formats/samples.js';
import {
  completeSettings,
  DEFAULT_STUDY,
  type Settings,
  type Some,
  type StudySettings,
} from '../../shared/settings.js';
import type {
  Diagnostic,
  Estimate,
  Fields,
  FileSource,
  RecordingInfo,
} from '../../shared/types.js';
import type { LabInputs } from '../../shared/workers/lab.js';
import { LabWorker } from '../../shared/workers/lab-worker.js';
import { type Head, loadHead } from '../state/head.js';
import { Latest } from '../state/latest.js';
import { notify } from '../state/notices.js';
import type { Activity } from '../state/trial.js';
import { downloadZip } from '../ui/download.js';
import { chosenFiles, itemInUse, type OutsideSamples, outsideSamples } from './shelf.js';

export interface OpenStudy extends Head {
  inputs: LabInputs;
}

export interface Result {
  study: OpenStudy;
  condition: number;
  settings: Settings;
  estimate: Estimate;
  fields: Fields;
  /** The name of the file whose samples stood in for the annealer. */
  samplesFile: string | undefined;
}

type Solved = Pick<Result, 'estimate' | 'settings'>;

/** All that can be chosen for a recording. */
export interface Choices {
  study: StudySettings;
  averaging: AveragingSettings;
  settings: Some<Settings>;
  /** Its name, or its place. */
  condition: string | number;
}

export const FIRST_CHOICES: Choices = {
  study: DEFAULT_STUDY,
  averaging: DEFAULT_AVERAGING,
  settings: { method: 'refined', sources: 'auto' },
  condition: 0,
};

export const studySettings = signal<StudySettings>(DEFAULT_STUDY);
export const settings = signal<Some<Settings>>(FIRST_CHOICES.settings);
export const averaging = signal<AveragingSettings>(DEFAULT_AVERAGING);
export const condition = signal(0);
export const study = signal<OpenStudy | null>(null);
export const result = signal<Result | null>(null);
export const activity = signal<Activity>({ status: 'idle', text: '' });

/** The events of a recording that needs averaging. They are known even where averaging fails. */
export const overview = signal<{ files: LabInputs; info: RecordingInfo } | null>(null);
export const wanted = computed<LabInputs>(() => ({
  ...chosenFiles.value,
  ...studySettings.value,
  ...averaging.value,
}));

/** Choices belong to one recording, and come back when it is used again. */
export const ownChoices = new WeakMap<FileSource, Choices>();

const queue = new Latest();
let busyWorker: LabWorker | undefined;
let openingWorker: LabWorker | undefined;

export const isSameRecording = (a: LabInputs, b: LabInputs): boolean =>
  a.recording === b.recording && a.companions === b.companions;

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
  openingWorker = worker;
  try {
    const known = overview.peek();
    const isRaw = untracked(() => itemInUse('recording'))?.summary?.kind !== 'evoked';
    if (isRaw && !(known && isSameRecording(known.files, inputs)))
      overview.value = { files: inputs, info: await worker.run((lab) => lab.recordingInfo()) };
    return { ...(await loadHead(worker)), inputs };
  } catch (error) {
    worker.stop();
    throw error;
  } finally {
    openingWorker = undefined;
  }
}

/** A difference that was just asked for, or else the condition that was being shown. */
function conditionIn(opened: OpenStudy, before: OpenStudy | null): number {
  const { conditions } = opened.info;
  const { recording, difference = [] } = opened.inputs;
  if (!before || before.inputs.recording !== recording) {
    const own = recording && ownChoices.get(recording)?.condition;
    return Math.max(
      0,
      conditions.findIndex(({ name }, place) => own === name || own === place),
    );
  }
  if (difference.length > 0 && difference !== before.inputs.difference)
    return conditions.length - 1;
  const shown = before.info.conditions[condition.peek()]?.name;
  if (conditions[condition.peek()]?.name === shown) return condition.peek();
  return Math.max(
    0,
    conditions.findIndex(({ name }) => name === shown),
  );
}

/** Where no source stands out, the likeliest one is shown all the same, with its doubt. */
export async function localizeOrGuess(
  worker: LabWorker,
  index: number,
  asked: Settings,
): Promise<Solved> {
  const counted = await worker.call('localize', index, asked);
  if (asked.sources !== 'auto' || counted.sources.length > 0)
    return { estimate: counted, settings: asked };
  const one = { ...asked, sources: 1 };
  const guess = await worker.call('localize', index, one);
  const message =
    'No source stands out of the noise, so this is only the likeliest one. A very slow response can also be taken for a drift. Choose a shorter window, or average more epochs.';
  const diagnostics: Diagnostic[] = [
    { code: 'no-source', severity: 'doubt', message, channels: [], timesS: null },
    ...guess.diagnostics.filter(({ code }) => code !== 'noise-fit' && code !== 'weak-source'),
  ];
  return {
    estimate: { ...guess, diagnostics, warnings: diagnostics.map((it) => it.message) },
    settings: one,
  };
}

async function adopt(
  worker: LabWorker,
  index: number,
  asked: Settings,
  { name, samples }: OutsideSamples,
): Promise<Solved> {
  const qubo = await worker.call('buildQubo', index, asked);
  try {
    const adopted = await worker.call('adoptSamples', index, samples.states, asked);
    return { estimate: checkedAgainst(samples, adopted, qubo), settings: asked };
  } catch (error) {
    throw naming(name, error);
  }
}

async function solve(opened: OpenStudy): Promise<Result> {
  const { worker } = opened;
  const index = condition.peek();
  const asked = completeSettings(settings.peek());
  const outside = asked.method === 'qubo' ? outsideSamples.peek() : null;
  watch(worker, 'Solving');
  const solved = outside
    ? await adopt(worker, index, asked, outside)
    : await localizeOrGuess(worker, index, asked);
  const fields = await worker.call('fields', index, solved.estimate, solved.settings);
  return { ...solved, study: opened, condition: index, fields, samplesFile: outside?.name };
}

function showFailure(error: unknown): void {
  if (queue.isWaiting) return;
  activity.value = isError(error, CancelledError)
    ? { status: 'cancelled', text: 'Cancelled.' }
    : { status: 'failed', text: messageOf(error) };
}

async function catchUp(): Promise<void> {
  try {
    const [inputs, before] = [wanted.peek(), study.peek()];
    if (before?.inputs !== inputs) {
      const opened = inputs.recording ? await open(inputs) : null;
      before?.worker.stop();
      batch(() => {
        study.value = opened;
        if (!opened) result.value = null;
        condition.value = opened ? conditionIn(opened, before) : 0;
      });
    }
    const current = study.peek();
    if (current) result.value = await solve(current);
    if (!queue.isWaiting) activity.value = { status: 'idle', text: '' };
  } catch (error) {
    showFailure(error);
  }
}

export function saveAverage(): void {
  queue.submit(async () => {
    const { worker, inputs } = study.peek() as OpenStudy;
    const stem = inputs.recording?.name.replace(/([_-](raw|epo))?\.\w+(\.gz)?$/, '');
    const choices = presentChoices.peek();
    watch(worker, 'Averaging');
    try {
      const { evoked, covariance } = await worker.run((lab) => lab.averageFiles());
      await downloadZip(`${stem}-averages.zip`, [
        { name: `${stem}-ave.fif`, contents: evoked },
        ...(covariance ? [{ name: `${stem}-cov.fif`, contents: covariance }] : []),
      ]);
    } catch (error) {
      if (!isError(error, CancelledError)) notify(messageOf(error));
    }
    // The result stands, unless the choices have changed meanwhile.
    if (queue.isWaiting) return;
    if (presentChoices.peek() === choices && wanted.peek() === inputs)
      activity.value = { status: 'idle', text: '' };
    else showFailure(new CancelledError());
  });
}

export function retry(): void {
  untracked(() => queue.submit(catchUp));
}

export function cancel(): void {
  queue.clear();
  busyWorker?.stop();
}

export const presentChoices = computed<Choices>(() => ({
  study: studySettings.value,
  averaging: averaging.value,
  settings: settings.value,
  condition: condition.value,
}));

let owner: FileSource | undefined;

function switchTo(recording: FileSource | undefined): void {
  if (owner) ownChoices.set(owner, presentChoices.peek());
  owner = recording;
  const own = (recording && ownChoices.get(recording)) ?? FIRST_CHOICES;
  studySettings.value = own.study;
  averaging.value = own.averaging;
  settings.value = own.settings;
}

// An outside solver's samples are of the paper's QUBO.
outsideSamples.subscribe((outside) => {
  const { method, sources } = settings.peek();
  if (outside && method !== 'qubo')
    settings.value = {
      ...settings.peek(),
      method: 'qubo',
      sources: sources === 'auto' ? undefined : sources,
    };
});

effect(() => {
  const { recording } = wanted.value;
  if (recording !== owner) switchTo(recording);
  // Averaging a long recording takes a while, and nobody wants the old settings' result.
  openingWorker?.stop();
  retry();
});
for (const input of [settings, condition, outsideSamples]) input.subscribe(retry);

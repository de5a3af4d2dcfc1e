/** The current trial and each chosen method's answer to it, following the state. */
import { batch, computed, effect, signal } from '@preact/signals';
import { CancelledError, isError, messageOf } from '../../shared/errors.js';
import {
  METHOD_IDS,
  type MethodId,
  methodOf,
  type Settings,
  type TrialSettings,
} from '../../shared/settings.js';
import type { Estimate, Score, Trial } from '../../shared/types.js';
import { type LabWorker, WorkerCrash } from '../../shared/workers/lab-worker.js';
import { type Head, headWorker, loadHead, ownHead } from './head.js';
import { Latest } from './latest.js';
import { TRIAL_NAMES, TUNING_NAMES } from './link.js';
import { notify } from './notices.js';
import { state, update, valuesOf } from './store.js';

/** Stale work is left to finish for this long; ending a worker costs a second, to prepare the head again. */
const PATIENCE_MS = 1200;

export interface Answer {
  /** What it answers, which may no longer be the current trial and settings. */
  trial: Trial;
  settings: Settings;
  estimate: Estimate;
  score: Score;
}

export interface Activity {
  status: 'working' | 'idle' | 'cancelled' | 'failed';
  text: string;
  fraction?: number;
}

export const head = signal<Head | null>(null);
export const trial = signal<Trial | null>(null);
/** Each method's last answer, which stays on show while the next is on its way. */
export const answers = signal<Partial<Record<MethodId, Answer>>>({});
export const activity = signal<Activity>({ status: 'working', text: 'Loading' });
/** Apart from the activity, so that a step of progress redraws only its bar. */
export const status = computed(() => activity.value.status);
export const attempts = signal(0);

export const simulation = computed<TrialSettings>(() => valuesOf(TRIAL_NAMES));
export const trueCount = computed(() => state.placed.value?.length ?? state.sources.value);

/** The game and the lesson on failure compare methods of their own choosing; the others show the paper's. */
export const shownMethods = computed<MethodId[]>(() => {
  if (state.view.value === 'play') return state.revealed.value ? METHOD_IDS : ['qubo'];
  if (state.view.value !== 'learn') return state.methods.value;
  return state.lesson.value === 7 ? ['qubo', 'refined', 'rap-music', 'dspm'] : ['qubo'];
});

function settingsOf(method: MethodId): Settings {
  const told = state.count.value;
  const isTrue = told === 'true' || (told === 'auto' && !methodOf(method).countsSources);
  return {
    ...valuesOf(TUNING_NAMES),
    method,
    sources: isTrue ? Math.max(1, trueCount.value) : told,
    seed: state.seed.value,
  };
}

export const quboSettings = computed(() => settingsOf('qubo'));

/** The method's answer, unless the trial or the settings have changed since it was given. */
export function currentAnswer(method: MethodId): Answer | undefined {
  const answer = answers.value[method];
  const isCurrent =
    answer?.trial === trial.value &&
    JSON.stringify(answer.settings) === JSON.stringify(settingsOf(method));
  return isCurrent ? answer : undefined;
}

interface Request {
  worker: LabWorker;
  simulation: TrialSettings;
  methods: Settings[];
}

/** A string compares by value, so an equal list of methods starts no new solve. */
const methodsKey = computed(() => shownMethods.value.join());
const request = computed<Request>(() => ({
  worker: headWorker.value,
  simulation: simulation.value,
  methods: (methodsKey.value.split(',') as MethodId[]).map(settingsOf),
}));

const queue = new Latest();
let solvingSince = Infinity;
let shown: { worker: LabWorker; simulation: TrialSettings; trial: Trial } | undefined;

/** Drops the sources of a link that this head does not have. */
function fitsHead({ placed }: TrialSettings, { info }: Head): boolean {
  const kept = placed?.filter((source) => source.index < info.sources);
  if (!kept || kept.length === placed?.length) return true;
  notify(
    `The link places a source out of range: this head has ${info.sources}. That source was left out.`,
  );
  update({ placed: kept });
  return false;
}

async function solve({ worker, simulation, methods }: Request): Promise<void> {
  worker.onProgress = (text, fraction) => {
    activity.value = { status: 'working', text, fraction };
    const isStale = queue.isWaiting && performance.now() - solvingSince > PATIENCE_MS;
    if (isStale) worker.stop();
  };
  let current = head.peek();
  if (current?.worker !== worker) {
    current?.worker.stop();
    const loaded = await loadHead(worker);
    batch(() => {
      [head.value, trial.value, answers.value] = [loaded, null, {}];
    });
    current = loaded;
  }
  if (!fitsHead(simulation, current)) return;
  // Both are asked at once, so that the worker does not wait while the page draws the trial.
  const simulating = worker.run((lab) => lab.trial(simulation));
  const showTrial = async (): Promise<Trial> => {
    const made = await simulating;
    if (shown?.worker !== worker || shown.simulation !== simulation)
      shown = { worker, simulation, trial: made };
    trial.value = shown.trial;
    // A worker that was ended has by now prepared its head again, which is not stale work.
    solvingSince = performance.now();
    return shown.trial;
  };
  const showing = showTrial();
  for (const settings of methods) {
    const answering = worker.run((lab) => lab.answer(simulation, settings));
    const [made, answer] = await Promise.all([showing, answering]);
    answers.value = { ...answers.peek(), [settings.method]: { trial: made, settings, ...answer } };
  }
  await showing;
}

async function attempt(wanted: Request, isRetry = false): Promise<void> {
  activity.value = { status: 'working', text: head.peek() ? 'Solving' : 'Loading' };
  attempts.value = attempts.peek() + 1;
  solvingSince = Infinity;
  try {
    await solve(wanted);
    if (!queue.isWaiting) activity.value = { status: 'idle', text: '' };
  } catch (error) {
    if (queue.isWaiting) return;
    if (isError(error, WorkerCrash) && !isRetry) {
      notify('The computation broke down, and was started again.');
      return attempt(wanted, true);
    }
    answers.value = {};
    activity.value = isError(error, CancelledError)
      ? { status: 'cancelled', text: 'Cancelled.' }
      : { status: 'failed', text: messageOf(error) };
  }
}

export function solveAgain(): void {
  queue.submit(() => attempt(request.peek()));
}

export function cancel(): void {
  queue.clear();
  request.peek().worker.stop();
}

export function startTrials(): void {
  effect(() => {
    if (!state.ownHead.value || ownHead.value) return;
    notify(
      'This link was made on a head from your own files, which a link cannot carry. The built-in head is shown instead.',
    );
    update({ ownHead: false });
  });
  request.subscribe(solveAgain);
}

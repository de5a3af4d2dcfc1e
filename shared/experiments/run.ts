/** Spreads an experiment's trials over a pool of workers. */
import { CancelledError, isError, UsageError } from '../errors.js';
import type { StudyInfo } from '../types.js';
import type { LabInputs } from '../workers/lab.js';
import { LabWorker, WorkerCrash } from '../workers/lab-worker.js';
import { type Job, jobsOf, type Plan } from './plan.js';
import { jobKey, sortRecords, type TrialRecord } from './records.js';

export interface RunProgress {
  /** Simulated trials, over all conditions. */
  done: number;
  total: number;
  secondsLeft: number | null;
}

export interface RunOptions {
  /** A forward solution and a covariance; the built-in head without them. `recorded` needs a background. */
  head?: LabInputs | undefined;
  /** By default one for each core, up to eight and as the memory allows. */
  workers?: number | undefined;
  /** From a run that was stopped. These trials are not run again. */
  finished?: readonly TrialRecord[] | undefined;
  /** Stops the run, which then returns what is finished. */
  signal?: AbortSignal | undefined;
  /** Called once, with the channels and the diagnostics of the study that the trials run on. */
  onStudy?: ((info: StudyInfo) => void) | undefined;
  onTrial?: ((records: TrialRecord[], progress: RunProgress) => void) | undefined;
}

const MOST_WORKERS = 8;
/** A worker takes up to 200 MB, and a browser gives a page a fraction of the device's memory. */
const WORKERS_PER_GB = 1;
const ATTEMPTS = 2;

export function defaultWorkers(): number {
  const cores =
    globalThis.navigator?.hardwareConcurrency ??
    process.getBuiltinModule('node:os').availableParallelism();
  // Safari and Firefox do not say, and a phone's memory is not that of a computer with as many cores.
  const isPhone = globalThis.matchMedia?.('(pointer: coarse)').matches;
  const { deviceMemory = isPhone ? 2 : Infinity } = (globalThis.navigator ?? {}) as {
    deviceMemory?: number;
  };
  return Math.max(1, Math.min(cores, MOST_WORKERS, Math.floor(deviceMemory * WORKERS_PER_GB)));
}

export function headName({
  background,
  montage,
  forward,
  covariance,
  bem,
}: LabInputs = {}): string {
  return (
    [background, montage, forward, covariance, bem]
      .flatMap((file) => file?.name ?? [])
      .join(', ') || 'built-in'
  );
}

/** A worker that crashes is replaced, and its trial gets one more try. A second crash ends the run. */
async function runOn(worker: LabWorker, plan: Plan, job: Job): Promise<TrialRecord[]> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await worker.run((lab) => lab.runJob(plan, job));
    } catch (error) {
      if (!isError(error, WorkerCrash)) throw error;
      if (attempt < ATTEMPTS) continue;
      const { sources, nave, kind } = job.simulation;
      throw new WorkerCrash(
        `Trial ${job.trial} (${kind ? `${kind}, ` : ''}k ${sources}, nave ${nave}) crashed, so the run was stopped. ${error.message}. Run it again; if it recurs, report it with the settings.`,
      );
    }
  }
}

/** A trial's result depends on its number alone: not on the workers, nor on stops and restarts. */
export async function runExperiment(plan: Plan, options: RunOptions = {}): Promise<TrialRecord[]> {
  const { head = {}, finished = [], signal, onStudy, onTrial } = options;
  if ((plan.experiment === 'recorded') !== (head.background !== undefined)) {
    throw new UsageError(
      head.background
        ? 'Only the recorded experiment takes a background. Run that, or leave it out.'
        : 'The recorded experiment needs a background. Give a continuous recording as head.background.',
    );
  }
  const records = [...finished];
  const known = new Set(finished.map((record) => jobKey(record.trial, record)));
  const jobs = [...jobsOf(plan)]
    .filter((job) => !known.has(jobKey(job.trial, job.simulation)))
    .reverse();
  const total = plan.trials * plan.conditions.length;
  const size = signal?.aborted ? 0 : Math.min(options.workers ?? defaultWorkers(), jobs.length);
  const pool = Array.from({ length: size }, () => new LabWorker(head));
  const stop = (): void => {
    jobs.length = 0;
    for (const worker of pool) worker.stop();
  };

  // The pace is taken once every worker has prepared its head.
  let done = total - jobs.length;
  const paceFrom = done + size;
  let paceStart = 0;
  const work = async (worker: LabWorker): Promise<void> => {
    if (onStudy && worker === pool[0]) onStudy(await worker.run((lab) => lab.info()));
    for (let job = jobs.pop(); job; job = jobs.pop()) {
      const made = await runOn(worker, plan, job);
      records.push(...made);
      if (++done <= paceFrom) paceStart = performance.now();
      const pace = (performance.now() - paceStart) / 1000 / (done - paceFrom);
      onTrial?.(made, {
        done,
        total,
        secondsLeft: done > paceFrom + size ? pace * (total - done) : null,
      });
    }
  };

  signal?.addEventListener('abort', stop);
  try {
    await Promise.all(pool.map(work));
  } catch (error) {
    if (!isError(error, CancelledError)) throw error;
  } finally {
    signal?.removeEventListener('abort', stop);
    stop();
  }
  return sortRecords(plan, records);
}

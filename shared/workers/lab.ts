/** What a worker can be asked: anything of one study, and the parts of an experiment. */

import { splitAveraging } from '../averaging.js';
import { loadTemplateHead, type TemplateHead } from '../core/template-head.js';
import { InputError } from '../errors.js';
import type { Job, Plan } from '../experiments/plan.js';
import { runJob, type TrialRecord } from '../experiments/records.js';
import { summarize } from '../experiments/summary.js';
import { compareRuns } from '../experiments/what-if.js';
import { describeFile } from '../files.js';
import type { Exported } from '../formats/bundle.js';
import type { Provenance } from '../formats/html-report.js';
import type { Report } from '../formats/report.js';
import type { OutputFile } from '../formats/text.js';
import { openRecording, type Recording } from '../recording.js';
import type { Settings, TrialSettings } from '../settings.js';
import { prepareStudy, type Study, type StudyOptions } from '../study.js';
import type {
  AverageFiles,
  Estimate,
  FileSource,
  FileSummary,
  OnProgress,
  RecordingInfo,
  Score,
  StudyInfo,
  Trial,
} from '../types.js';
import { openGainCache } from './gain-cache.js';

/** A study's options in a form that can be posted to a worker. */
export interface LabInputs extends Omit<StudyOptions, 'findPart' | 'onProgress'> {
  /** The further parts of a split recording, as `companions` takes them too. */
  parts?: FileSource[] | undefined;
  /** For the page's built-in head only: keeps its gain between visits. */
  cachesGain?: boolean | undefined;
}

export type StudyMethod = {
  [Name in keyof Study]: Study[Name] extends (...args: never[]) => unknown ? Name : never;
}[keyof Study];

export class Lab {
  readonly summarize = summarize;
  readonly compareRuns = compareRuns;
  #inputs: LabInputs = {};
  #onProgress: OnProgress | undefined;
  #study: Promise<Study> | undefined;
  #recording: Promise<Recording> | undefined;
  #last: { key: string; trial: Trial } | undefined;

  /** The study is opened when it is first needed. */
  configure(inputs: LabInputs, onProgress: OnProgress): void {
    this.#inputs = inputs;
    this.#onProgress = onProgress;
  }

  async info(): Promise<StudyInfo> {
    return (await this.#open()).info;
  }

  /** An error loses its code on the way from a worker, so a refusal is returned. */
  async describeFile(
    file: FileSource,
    companions: FileSource[],
  ): Promise<FileSummary | { refusal: string; code: InputError['code'] }> {
    try {
      return await describeFile(file, companions);
    } catch (error) {
      if (error instanceof InputError) return { refusal: error.message, code: error.code };
      throw error;
    }
  }

  /** The recording's channels and events. It needs no study, so it works where averaging fails. */
  async recordingInfo(): Promise<RecordingInfo> {
    return (await this.#openRecording()).info;
  }

  async averageFiles(): Promise<AverageFiles> {
    const { exclude, keep } = this.#inputs;
    const [averaging] = splitAveraging(this.#inputs);
    return (await this.#openRecording()).average({ ...averaging, exclude, keep }, this.#onProgress);
  }

  /** The recording's events, as `Recording.events` gives them. */
  async events(): Promise<ReturnType<Recording['events']>> {
    return (await this.#openRecording()).events();
  }

  /** A stretch of some channels, as it was stored. */
  async samples(rows: number[], first: number, count: number): Promise<Float32Array[]> {
    const all = (await this.#openRecording()).read(first, count);
    return rows.map((row) => all.slice(row * count, (row + 1) * count));
  }

  async htmlReport(
    settings: Settings,
    solved: Exported[],
    provenance: Provenance,
  ): Promise<OutputFile> {
    const { htmlReport } = await import('../formats/html-report.js');
    return htmlReport(await this.#open(), settings, solved, provenance);
  }

  async brainViews(report: Report, place: number): Promise<string> {
    return (await import('../figures/brain-views.js')).brainViews(report, place, 3);
  }

  async memoryBytes(): Promise<number> {
    return (await this.#open()).memoryBytes;
  }

  templateHead(): Promise<TemplateHead> {
    return loadTemplateHead();
  }

  async call(method: StudyMethod, args: unknown[]): Promise<unknown> {
    const study = await this.#open();
    const all = method === 'localize' ? [args[0], args[1], this.#onProgress] : args;
    return Reflect.apply(study[method], study, all);
  }

  /** The last trial is kept, so that `answer` can be asked without waiting for it. */
  async trial(simulation: TrialSettings): Promise<Trial> {
    const study = await this.#open();
    const key = JSON.stringify(simulation);
    if (this.#last?.key !== key) this.#last = { key, trial: study.simulate(simulation) };
    return this.#last.trial;
  }

  async answer(
    simulation: TrialSettings,
    settings: Settings,
  ): Promise<{ estimate: Estimate; score: Score }> {
    const [study, trial] = [await this.#open(), await this.trial(simulation)];
    const estimate = study.localize(trial, settings, this.#onProgress);
    return { estimate, score: study.score(trial.truth, estimate.sources) };
  }

  async runJob(plan: Plan, job: Job): Promise<TrialRecord[]> {
    return runJob(await this.#open(), plan, job);
  }

  #options(): StudyOptions {
    const { parts = [], companions = [], cachesGain: _, ...options } = this.#inputs;
    return { ...options, companions: [...companions, ...parts], onProgress: this.#onProgress };
  }

  #openRecording(): Promise<Recording> {
    this.#recording ??= openRecording(this.#options());
    return this.#recording;
  }

  #open(): Promise<Study> {
    this.#study ??= prepareStudy(
      this.#options(),
      this.#inputs.cachesGain ? openGainCache() : undefined,
    );
    return this.#study;
  }
}

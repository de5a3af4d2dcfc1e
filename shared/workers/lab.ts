/** What a worker can be asked: anything of one study, and the parts of an experiment. */
import { loadTemplateHead, type TemplateHead } from '../core/template-head.js';
import type { Job, Plan } from '../experiments/plan.js';
import { runJob, type TrialRecord } from '../experiments/records.js';
import { summarize } from '../experiments/summary.js';
import { describeFile } from '../files.js';
import type { Settings, TrialSettings } from '../settings.js';
import { prepareStudy, type Study, type StudyOptions } from '../study.js';
import type { Estimate, InputFile, OnProgress, Score, StudyInfo, Trial } from '../types.js';
import { openGainCache } from './gain-cache.js';

/** A study's options in a form that can be posted to a worker. */
export interface LabInputs extends Omit<StudyOptions, 'findPart' | 'onProgress'> {
  /** The further parts of a split recording. */
  parts?: InputFile[] | undefined;
  /** For the page's built-in head only: keeps its gain between visits. */
  cachesGain?: boolean | undefined;
}

export type StudyMethod = {
  [Name in keyof Study]: Study[Name] extends (...args: never[]) => unknown ? Name : never;
}[keyof Study];

export class Lab {
  readonly describeFile = describeFile;
  readonly summarize = summarize;
  #inputs: LabInputs = {};
  #onProgress: OnProgress | undefined;
  #study: Promise<Study> | undefined;
  #last: { key: string; trial: Trial } | undefined;

  /** The study is opened when it is first needed. */
  configure(inputs: LabInputs, onProgress: OnProgress): void {
    this.#inputs = inputs;
    this.#onProgress = onProgress;
  }

  async info(): Promise<StudyInfo> {
    return (await this.#open()).info;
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

  #open(): Promise<Study> {
    const { parts = [], cachesGain, ...options } = this.#inputs;
    const findPart = async (name: string): Promise<InputFile | undefined> =>
      parts.find((part) => part.name === name);
    this.#study ??= prepareStudy(
      { ...options, findPart, onProgress: this.#onProgress },
      cachesGain ? openGainCache() : undefined,
    );
    return this.#study;
  }
}

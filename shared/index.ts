/** The package's public API. docs/api.md describes it; tests/api/compatibility.test.ts pins it. */
export type { AveragingSettings } from './averaging.js';
export { CancelledError, InputError, UsageError } from './errors.js';
export { EXPERIMENTS, type ExperimentName, type Reading } from './experiments/designs.js';
export {
  type ExperimentOptions,
  type Plan,
  planExperiment,
} from './experiments/plan.js';
export type { TrialRecord } from './experiments/records.js';
export { type RunOptions, type RunProgress, runExperiment } from './experiments/run.js';
export { type Overall, type Row, type Summary, summarize } from './experiments/summary.js';
export type { Claim, Verdict } from './experiments/verdicts.js';
export { describeFile } from './files.js';
export { type Exported, localizationFiles } from './formats/bundle.js';
export { trialsCsv } from './formats/experiment.js';
export { htmlReport, type Provenance } from './formats/html-report.js';
export { toCoo, toDimodJson } from './formats/qubo.js';
export { type Report, readReport, type Solved, toReport } from './formats/report.js';
export { readSamples, type Samples } from './formats/samples.js';
export type { OutputFile } from './formats/text.js';
export { type AverageOptions, openRecording, type Recording } from './recording.js';
export {
  completeSettings,
  DEFAULT_RECORDED,
  DEFAULT_SETTINGS,
  DEFAULT_TRIAL,
  KINDS,
  type Kind,
  METHODS,
  type MethodId,
  type RecordedOptions,
  type Settings,
  type TrialOptions,
  VERSION,
} from './settings.js';
export { type Data, openStudy, type Study, type StudyOptions } from './study.js';
export type * from './types.js';

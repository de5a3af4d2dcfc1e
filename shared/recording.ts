/** A recording as it was stored: its header, its events, any range of its samples, and its average. */
import { type AveragingSettings, averagingArguments, splitAveraging } from './averaging.js';
import { type Core, type Returns, startCore } from './core/module.js';
import { loadTemplateHead } from './core/template-head.js';
import { naming, UsageError } from './errors.js';
import { Reader, type RecordingFiles } from './files.js';
import {
  complete,
  DEFAULT_STUDY,
  type Some,
  STUDY_FIELDS,
  type StudySettings,
  whole,
} from './settings.js';
import type * as T from './types.js';

const MOST_VALUES_READ = 50e6;

export type AverageOptions = Some<AveragingSettings & Pick<StudySettings, 'exclude' | 'keep'>>;

export class Recording {
  readonly info: T.RecordingInfo;
  readonly #core: Core;
  readonly #name: string;

  /** Use `openRecording`. */
  constructor(core: Core, name: string, onProgress?: T.OnProgress) {
    this.#core = core;
    this.#name = name;
    this.info = this.#call('describeRecording', { onProgress });
  }

  /** Annotations and triggers, in order of time. Samples count from 0 at the first stored one. */
  events(): { sample: number; name: string }[] {
    return this.#call('listEvents', {});
  }

  /** Channel after channel, in T, T/m or V. Stored epochs lie end to end. */
  read(first: number, count: number): Float32Array {
    const { samples, channels } = this.info;
    const most = Math.min(samples - first, Math.floor(MOST_VALUES_READ / channels.length));
    return this.#call(
      'readSamples',
      complete({ first: whole(0, samples), count: whole(0, most) }, {}, { first, count }),
    );
  }

  /** The averages and their noise covariance, as FIF files. */
  average(options: AverageOptions = {}, onProgress?: T.OnProgress): T.AverageFiles {
    const [averaging, rest] = splitAveraging(options);
    const { exclude, keep } = STUDY_FIELDS;
    const channels = complete(
      { exclude, keep },
      { exclude: DEFAULT_STUDY.exclude, keep: DEFAULT_STUDY.keep },
      rest,
    );
    return this.#call('writeAverage', { ...averagingArguments(averaging, channels), onProgress });
  }

  #call<Name extends 'describeRecording' | 'listEvents' | 'readSamples' | 'writeAverage'>(
    name: Name,
    args: object,
  ): Returns[Name] {
    try {
      return this.#core.call(name, args);
    } catch (error) {
      throw naming(this.#name, error);
    }
  }
}

/** Reads the header and finds the events. The samples stay in the file, and nothing needs closing. */
export async function openRecording(
  files: RecordingFiles & { onProgress?: T.OnProgress | undefined },
): Promise<Recording> {
  if (!files?.recording) throw new UsageError('There is no recording. Give { recording: file }.');
  const [core, template] = await Promise.all([startCore(), loadTemplateHead()]);
  await new Reader(core).readRecording(files.recording, files, template);
  return new Recording(core, files.recording.name, files.onProgress);
}

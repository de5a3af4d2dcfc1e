/** A head with its sensors and noise, and perhaps a recording: prepared once, solved many times. */
import { type Core, type Memo, startCore } from './core/module.js';
import { loadTemplateHead } from './core/template-head.js';
import { InputError, naming, UsageError } from './errors.js';
import { isRecording, kindOf, readInto } from './files.js';
import {
  complete,
  completeSettings,
  completeTrial,
  DEFAULT_STUDY,
  real,
  type Settings,
  type Some,
  STUDY_FIELDS,
  type StudySettings,
  type TrialOptions,
  whole,
} from './settings.js';
import type * as T from './types.js';

export interface StudyFiles {
  /** Evoked data, epochs, or a short continuous average. */
  recording?: T.InputFile | undefined;
  /** Finds a further part of a split recording, by the name that the part before it gives. */
  findPart?: ((name: string) => Promise<T.InputFile | undefined>) | undefined;
  /** Without one, the template head is fitted to the recording. */
  forward?: T.InputFile | undefined;
  /** Without one, the noise is estimated from the recording's baseline. */
  covariance?: T.InputFile | undefined;
  /** The conductor of mismatched trials. */
  bem?: T.InputFile | undefined;
}

export interface StudyOptions extends StudyFiles, Some<StudySettings> {
  /** Keeps the gain before whitening, for `matrices()`. */
  keepGain?: boolean | undefined;
  onProgress?: T.OnProgress | undefined;
}

/** A condition of the study's recording, by index or name, or data of your own. */
export type Data = number | string | T.Response;

const TIMING_FIELDS = {
  nave: whole(1, 2 ** 31 - 1),
  firstTime: real(-1e6, 1e6),
  sampleRate: real(1, 1e6),
};
const MAX_PARTS = 100;

export class Study {
  readonly info: T.StudyInfo;
  readonly #core: Core;
  readonly #recordingName: string;

  /** Use `openStudy`. */
  constructor(core: Core, info: T.StudyInfo, recordingName: string) {
    this.info = info;
    this.#core = core;
    this.#recordingName = recordingName;
  }

  /** The size of this study's wasm memory. */
  get memoryBytes(): number {
    return this.#core.memoryBytes();
  }

  geometry(): T.Geometry {
    return this.#core.call('geometry');
  }

  matrices(): T.Matrices {
    return this.#core.call('matrices');
  }

  /** A name wins over an index that is spelt the same. */
  conditionIndex(wanted: number | string): number {
    const names = this.info.conditions.map((condition) => condition.name);
    const named = typeof wanted === 'string' ? names.indexOf(wanted) : -1;
    if (named >= 0) return named;
    if (/^\d+$/.test(String(wanted)) && Number(wanted) < names.length) return Number(wanted);
    const choices = names.slice(0, 20).map((name, index) => `${index} "${name}"`);
    const remedy =
      names.length > 0
        ? `Choose from ${choices.join(', ')}${names.length > 20 ? ', …' : ''}.`
        : 'Give a recording.';
    throw naming(
      this.#recordingName,
      new InputError(`There is no condition "${wanted}". ${remedy}`),
    );
  }

  /** A condition's data on the channels in use. */
  condition(wanted: number | string): T.Response & T.Condition {
    return this.#core.call('condition', { index: this.conditionIndex(wanted) });
  }

  simulate(options: TrialOptions = {}): T.Trial {
    return this.#core.call('simulate', { options: completeTrial(options) });
  }

  /** A simulated trial on the built-in head, and its noise covariance, as FIF files. */
  writeTrial(options: TrialOptions = {}): { evoked: Uint8Array; covariance: Uint8Array } {
    if (this.info.head !== 'built-in') {
      throw new UsageError(
        'Only trials on the built-in head can be written. Open a study without files.',
      );
    }
    return this.#core.call('writeTrial', { options: completeTrial(options) });
  }

  localize(data: Data, settings: Some<Settings> = {}, onProgress?: T.OnProgress): T.Estimate {
    const { method } = completeSettings(settings);
    return { ...this.#solve('localize', data, settings, { onProgress }), method };
  }

  /** The paper's QUBO for these data, with the screening that led to it. */
  buildQubo(data: Data, settings: Some<Settings> = {}): T.Qubo {
    return this.#solve('buildQubo', data, { ...settings, method: 'qubo' });
  }

  /** Runs the solver on that QUBO, and returns every read's energy. */
  anneal(
    data: Data,
    settings: Some<Settings> = {},
    options: { record?: boolean; onProgress?: T.OnProgress } = {},
  ): T.Annealing {
    return this.#solve('anneal', data, { ...settings, method: 'qubo' }, options);
  }

  /** Refits the lowest of some states of that QUBO, each a list of the variables that are 1. */
  adoptSamples(data: Data, samples: number[][], settings: Some<Settings> = {}): T.Estimate {
    const method = 'qubo';
    return { ...this.#solve('adoptSamples', data, { ...settings, method }, { samples }), method };
  }

  /** The whitened data, and what an estimate leaves of them, or sources of free orientation. */
  explain(data: Data, fit: number[] | T.Estimate, settings: Some<Settings> = {}): T.Explanation {
    if (!('sources' in fit))
      return this.#solve('explain', data, settings, { sources: fit, orientations: [] });
    return this.#solve('explain', data, settings, {
      sources: fit.sources.map(({ index }) => index),
      orientations: fit.holdsOrientations
        ? fit.sources.flatMap(({ orientation }) => orientation)
        : [],
    });
  }

  inspectSource(index: number, orientation: T.Vec3): T.SourceView {
    if (!(orientation.length === 3 && Math.hypot(...orientation) > 0)) {
      throw new UsageError('An orientation must be three numbers, not all zero.');
    }
    return this.#core.call('inspectSource', { index, orientation });
  }

  /** The paper's error and hit rates. */
  score(truth: { positionMm: T.Vec3 }[], found: { positionMm: T.Vec3 }[]): T.Score {
    const truthMm = truth.flatMap((source) => source.positionMm);
    const estimateMm = found.flatMap((source) => source.positionMm);
    if (![...truthMm, ...estimateMm].every(Number.isFinite)) {
      throw new UsageError('Every position must be three finite numbers.');
    }
    return this.#core.call('score', { truthMm, estimateMm });
  }

  /** Milliseconds for the gain's product with this many columns, in single precision or in 16 bits. */
  timeProduct(columns: number, { sketched = false }: { sketched?: boolean } = {}): number {
    const size = complete({ columns: whole(1, 1000) }, {}, { columns });
    return this.#core.call('timeProduct', { ...size, sketched });
  }

  #solve<Name extends 'localize' | 'buildQubo' | 'anneal' | 'adoptSamples' | 'explain'>(
    name: Name,
    data: Data,
    given: Some<Settings>,
    more: object = {},
  ) {
    const { sources, ...rest } = completeSettings(given);
    const settings = { ...rest, sources: sources === 'auto' ? null : sources };
    const isOwn = typeof data === 'object';
    if (isOwn)
      complete(
        TIMING_FIELDS,
        {},
        { nave: data.nave, firstTime: data.firstTime, sampleRate: data.sampleRate },
      );
    const response = isOwn ? data : this.conditionIndex(data);
    try {
      return this.#core.call(name, { response, settings, ...more });
    } catch (error) {
      throw naming(isOwn ? '' : this.#recordingName, error);
    }
  }
}

/** Reads files into a core, and remembers their places there. */
class Reader {
  readonly #core: Core;
  #count = 0;

  constructor(core: Core) {
    this.#core = core;
  }

  async read(
    file: T.InputFile,
    wanted: string,
    accepts: (summary: T.FileSummary) => boolean,
  ): Promise<{ place: number; summary: T.FileSummary }> {
    const summary = await readInto(this.#core, file);
    if (accepts(summary)) return { place: this.#count++, summary };
    throw new InputError(
      `${file.name}: This is ${kindOf(summary)}, not ${wanted}. Give ${wanted} in its place.`,
    );
  }

  async readKind(
    file: T.InputFile | undefined,
    kind: T.FileSummary['kind'],
    wanted: string,
  ): Promise<number | undefined> {
    return file && (await this.read(file, wanted, (summary) => summary.kind === kind)).place;
  }

  async readRecording(file: T.InputFile, findPart: StudyFiles['findPart']): Promise<number> {
    const first = await this.read(file, 'a recording', isRecording);
    const seen = new Set([file.name]);
    for (let { summary } = first; isRecording(summary) && summary.nextPart !== null; ) {
      const name = summary.nextPart;
      if (seen.has(name) || seen.size > MAX_PARTS) {
        throw new InputError(
          `${file.name}: The parts of this split recording never end. Save it again.`,
        );
      }
      seen.add(name);
      const next = await findPart?.(name);
      if (!next) {
        throw new InputError(
          `${file.name}: The recording continues in ${name}, which is missing. Put that file beside it.`,
        );
      }
      const part = await this.read(next, 'a part of a recording', isRecording);
      try {
        this.#core.call('appendPart', { whole: first.place, part: part.place });
      } catch (error) {
        throw naming(next.name, error);
      }
      summary = part.summary;
    }
    return first.place;
  }
}

/**
 * With no files, opens the built-in head. With a forward solution and a covariance alone, opens
 * that head for simulation. Nothing needs closing: the memory goes when the study does.
 */
export function openStudy(given: StudyOptions = {}): Promise<Study> {
  return prepareStudy(given);
}

/** The memo keeps the template's gain, so it must serve one set of files and options alone. */
export async function prepareStudy(given: StudyOptions, opening?: Promise<Memo>): Promise<Study> {
  const { recording, findPart, forward, covariance, bem, keepGain, onProgress, ...rest } = given;
  const options = complete(STUDY_FIELDS, DEFAULT_STUDY, rest);
  const [core, template, memo] = await Promise.all([startCore(), loadTemplateHead(), opening]);

  const reader = new Reader(core);
  const places = {
    recording: recording && (await reader.readRecording(recording, findPart)),
    forward: await reader.readKind(forward, 'forward', 'a forward solution'),
    covariance: await reader.readKind(covariance, 'covariance', 'a noise covariance'),
    bem: await reader.readKind(bem, 'bem', 'a BEM model'),
  };
  try {
    const info = core.call('prepare', { ...places, template, options, keepGain, onProgress, memo });
    return new Study(core, info, recording?.name ?? '');
  } catch (error) {
    throw naming(
      [recording, forward, covariance].flatMap((file) => file?.name ?? []).join(', '),
      error,
    );
  }
}

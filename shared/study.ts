/** A head with its sensors and noise, and perhaps a recording: prepared once, solved many times. */
import { type AveragingSettings, averagingArguments, splitAveraging } from './averaging.js';
import { type Core, type Memo, type Returns, startCore } from './core/module.js';
import { loadTemplateHead } from './core/template-head.js';
import { InputError, messageOf, naming, UsageError } from './errors.js';
import { Reader, type RecordingFiles } from './files.js';
import {
  complete,
  completeRecorded,
  completeSettings,
  completeTrial,
  DEFAULT_STUDY,
  type RecordedOptions,
  real,
  type Settings,
  type Some,
  STUDY_FIELDS,
  type StudySettings,
  type TrialOptions,
  whole,
} from './settings.js';
import type * as T from './types.js';

export interface StudyFiles extends RecordingFiles {
  /** In place of a recording: continuous data, on whose noise `simulate` plants its sources. */
  background?: T.FileSource | undefined;
  /** Without one, the template head is fitted to the recording. */
  forward?: T.FileSource | undefined;
  /** Without one, the noise is estimated from the baselines of the single epochs, or of the averages. */
  covariance?: T.FileSource | undefined;
  /** The conductor of mismatched trials. */
  bem?: T.FileSource | undefined;
}

export interface StudyOptions extends StudyFiles, Some<StudySettings>, Some<AveragingSettings> {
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

/** An estimate, or the part of one that says where its dipoles are. */
type Fit = { sources: Pick<T.Source, 'index' | 'orientation'>[]; holdsOrientations: boolean };

function dipolesOf({ sources, holdsOrientations }: Fit): object {
  return {
    sources: sources.map(({ index }) => index),
    orientations: holdsOrientations ? sources.flatMap(({ orientation }) => orientation) : [],
  };
}

export class Study {
  readonly info: T.StudyInfo;
  readonly #core: Core;
  readonly #recordingName: string;
  readonly #hasBackground: boolean;

  /** Use `openStudy`. */
  constructor(core: Core, info: T.StudyInfo, { recording, background }: StudyFiles) {
    this.info = info;
    this.#core = core;
    this.#recordingName = recording?.name ?? '';
    this.#hasBackground = background !== undefined;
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

  /** A recorded trial if the study has a background, and otherwise the paper's. */
  simulate(given: TrialOptions & RecordedOptions = {}): T.Trial {
    const options = this.#hasBackground ? completeRecorded(given) : completeTrial(given);
    return this.#core.call('simulate', { options });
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

  /** As `localize` for each of the settings, but they share their work. A refusal is returned. */
  localizeEach(data: Data, each: Some<Settings>[]): (T.Estimate | InputError)[] {
    for (const settings of each) completeSettings(settings);
    if (typeof data !== 'object') this.conditionIndex(data);
    this.#core.call('shareWork', { keeps: true });
    const outcomes = each.map((settings) => {
      try {
        return this.localize(data, settings);
      } catch (error) {
        if (error instanceof InputError) return error;
        // A trap says nothing about the method, and spoils the instance.
        throw new Error(`${messageOf(error)}, in the method ${settings.method}`, { cause: error });
      }
    });
    this.#core.call('shareWork', { keeps: false });
    return outcomes;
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
  explain(data: Data, fit: number[] | Fit, settings: Some<Settings> = {}): T.Explanation {
    if (!('sources' in fit))
      return this.#solve('explain', data, settings, { sources: fit, orientations: [] });
    return this.#solve('explain', data, settings, dipolesOf(fit));
  }

  /** The data at the sensors, and the field of an estimate's sources. */
  fields(data: Data, estimate: Fit, settings: Some<Settings> = {}): T.Fields {
    return this.#solve('fields', data, settings, dipolesOf(estimate));
  }

  inspectSource(index: number, orientation: T.Vec3): T.SourceView {
    if (!(orientation.length === 3 && Math.hypot(...orientation) > 0)) {
      throw new UsageError('An orientation must be three numbers, not all zero.');
    }
    return this.#core.call('inspectSource', { index, orientation });
  }

  /** What EEG would see of these dipoles. */
  potentials(dipoles: { positionMm: T.Vec3; orientation: T.Vec3 }[]): T.Potentials {
    const [positionsMm = [], orientations = []] = (['positionMm', 'orientation'] as const).map(
      (name) => dipoles.flatMap((it) => it[name]),
    );
    if (
      [positionsMm, orientations].some(
        (it) => it.length !== 3 * dipoles.length || !it.every(Number.isFinite),
      )
    )
      throw new UsageError('Every position and orientation must be three finite numbers.');
    return this.#core.call('potentials', { positionsMm, orientations });
  }

  /** Integrates the Schrödinger equation for a QUBO of up to ten variables, once for each duration. */
  annealQuantum(
    { linear, couplings }: Pick<T.Qubo, 'linear' | 'couplings'>,
    durations: number[],
  ): T.QuantumAnnealing {
    for (const duration of durations) complete({ duration: real(0.01, 10_000) }, {}, { duration });
    if (linear.length === 0 || couplings.length !== linear.length ** 2)
      throw new UsageError(
        'A QUBO needs a variable, and a coupling for each pair. Give what buildQubo returns.',
      );
    return this.#core.call('annealQuantum', { linear, couplings, durations });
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

  /** For the benchmarks: the milliseconds of the gain's product with this many columns. */
  timeProduct(columns: number, { sketched = false }: { sketched?: boolean } = {}): number {
    const size = complete({ columns: whole(1, 1000) }, {}, { columns });
    return this.#core.call('timeProduct', { ...size, sketched });
  }

  #solve<Name extends 'localize' | 'buildQubo' | 'anneal' | 'adoptSamples' | 'explain' | 'fields'>(
    name: Name,
    data: Data,
    given: Some<Settings>,
    more: object = {},
  ): Returns[Name] {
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

/**
 * With no files, opens the built-in head. With a forward solution and a covariance alone, opens
 * that head for simulation. Nothing needs closing: the memory goes when the study does.
 */
export function openStudy(given: StudyOptions = {}): Promise<Study> {
  return prepareStudy(given);
}

/** The memo keeps the template's gain, so it must serve one set of files and options alone. */
export async function prepareStudy(given: StudyOptions, opening?: Promise<Memo>): Promise<Study> {
  const {
    recording,
    background,
    companions,
    findPart,
    montage,
    forward,
    covariance,
    bem,
    keepGain,
    onProgress,
    ...rest
  } = given;
  const [asked, others] = splitAveraging(rest);
  const options = complete(STUDY_FIELDS, DEFAULT_STUDY, others);
  const averaging = averagingArguments(asked, options);
  if (background && (recording || averaging.isAveragingAsked)) {
    throw new UsageError(
      'A background takes the place of a recording, and is cut and filtered in its own way. Drop the recording and the settings of averaging.',
    );
  }
  const measured = recording ?? background;
  if (!measured && (averaging.isAveragingAsked || montage)) {
    throw new UsageError(
      'Averaging and electrode positions need a recording. Give one, or drop those settings.',
    );
  }
  const [core, template, memo] = await Promise.all([startCore(), loadTemplateHead(), opening]);

  const reader = new Reader(core);
  const places = {
    recording: measured && (await reader.readRecording(measured, given, template)),
    forward: await reader.readKind(forward, 'forward', 'a forward solution'),
    covariance: await reader.readKind(covariance, 'covariance', 'a noise covariance'),
    bem: await reader.readKind(bem, 'bem', 'a BEM model'),
  };
  try {
    const info = core.call(background ? 'prepareBackground' : 'prepare', {
      ...places,
      ...averaging,
      template,
      options,
      keepGain,
      onProgress,
      memo,
    });
    return new Study(core, info, given);
  } catch (error) {
    throw naming(
      [measured, forward, covariance].flatMap((file) => file?.name ?? []).join(', '),
      error,
    );
  }
}

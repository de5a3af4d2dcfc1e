/** The range and meaning of every setting. The defaults come from the core, in the catalog. */
import * as v from 'valibot';
import { UsageError } from './errors.js';
import { inMs } from './formats/units.js';
import { CATALOG } from './generated/catalog.js';

export const VERSION: string = CATALOG.version;
export const METHODS = CATALOG.methods;
export type MethodId = (typeof METHODS)[number]['id'];
export const METHOD_IDS: MethodId[] = METHODS.map((method) => method.id);

type Schema<T> = v.GenericSchema<T>;

export function real(low: number, high: number): Schema<number> {
  const message = `must be a number from ${low} to ${high}`;
  return v.pipe(v.number(message), v.minValue(low, message), v.maxValue(high, message));
}

export function whole(low: number, high: number): Schema<number> {
  const message = `must be a whole number from ${low} to ${high}`;
  return v.pipe(
    v.number(message),
    v.integer(message),
    v.minValue(low, message),
    v.maxValue(high, message),
  );
}

export function oneOf<const T extends string>(choices: readonly T[]): Schema<T> {
  return v.picklist(choices, `must be one of ${choices.join(', ')}`);
}

const flag: Schema<boolean> = v.boolean('must be true or false');
const seed = whole(0, 2 ** 32 - 1);
const seconds = v.nullable(real(-1e6, 1e6));

export function about<T>(schema: Schema<T>, meaning: string): Schema<T> {
  return v.pipe(schema, v.description(meaning));
}

export const SETTING_FIELDS = {
  method: about(oneOf(METHOD_IDS), `which method to use: ${METHOD_IDS.join(', ')}`),
  sources: about(
    v.union([whole(1, 100_000), v.literal('auto')], 'must be a whole number from 1 up, or auto'),
    'how many sources to find; auto lets the refined method count them',
  ),
  solver: about(
    oneOf(CATALOG.choices.solver),
    "how to minimise the QUBO: fast, paper (as D-Wave's simulated annealer does) or exact",
  ),
  seed: about(seed, 'the random seed of the annealer, and of a simulated trial'),
  tmin: about(seconds, 'when the window starts, in seconds'),
  tmax: about(seconds, 'when the window ends, in seconds'),
  windowMs: about(
    real(0, 1e5),
    'how long the window around the peak is, in ms, where neither of its ends is given',
  ),
  removeArtefacts: about(flag, 'take stimulus pulses, jumps and blinks out of the data'),
  groups: about(
    oneOf(CATALOG.choices.groups),
    "whether a dipole may point any way (free), or only along the cortex's normal (fixed)",
  ),
  depth: about(real(0, 2), 'how much the weak fields of deep sources are made up for'),
  ridge: about(real(1e-6, 100), "how strongly a dipole's fit is damped, η"),
  candidates: about(
    whole(1, 3000),
    'how many places are kept as candidates; each is a variable of the QUBO',
  ),
  firstList: about(whole(0, 100_000), 'how many candidates come from the first ranking'),
  rounds: about(
    whole(0, 50),
    'how many times the best source so far is subtracted, and the rest ranked again',
  ),
  roundList: about(whole(0, 100_000), "how many candidates come from each round's ranking"),
  peakWeight: about(real(0, 100), 'how much the peak sample counts in a ranking'),
  templatesPerRound: about(
    whole(0, 100_000),
    'how many candidates get their template in each round',
  ),
  cardinality: about(
    oneOf(CATALOG.choices.cardinality),
    'whether a wrong number of sources is penalised (soft-k), forbidden (exact-k), or left open (no-k)',
  ),
  countPenalty: about(
    real(0, 1000),
    'the penalty λ for a wrong count, as a multiple of what a typical candidate explains',
  ),
  sparsityPenalty: about(
    real(0, 1000),
    'the price γ of each source under no-k, as a multiple of what a typical candidate explains',
  ),
  coefficientNoise: about(
    real(0, 1),
    "the error of an analogue annealer in each of the QUBO's coefficients, as a share of the largest",
  ),
  reads: about(whole(1, 1e6), "how many times the paper's annealer starts afresh"),
  sweeps: about(
    whole(1, 1e6),
    "how many times each start of the paper's annealer passes over all the candidates",
  ),
  fastReads: about(
    whole(1, 1e5),
    'how many times the fast annealer starts afresh, for each source sought',
  ),
  fastSteps: about(whole(1, 1e5), 'how many moves each start of the fast annealer makes'),
  baselineDepth: about(real(0, 2), 'how much MNE, dSPM and MxNE make up for depth'),
  loose: about(
    real(0, 1),
    "how far MNE, dSPM and MxNE let a current lean from the cortex's normal, from 0 to 1",
  ),
  snr: about(real(1e-3, 100), 'the signal-to-noise ratio that MNE and dSPM assume'),
  mxneAlpha: about(
    real(1, 100),
    "MxNE's penalty, in percent of that which would silence every source",
  ),
  lcmvReg: about(
    real(1e-4, 1e6),
    "how much LCMV adds to its covariance's diagonal, as a multiple of the mean variance",
  ),
  percentile: about(real(0, 100), 'the percentile of a map above which its peaks are sought'),
  linkageMm: about(
    real(0, 1000),
    "the distance in mm within which a map's points count as one peak",
  ),
  whitenTime: about(
    flag,
    'let refined even out the noise across frequencies, as well as across sensors',
  ),
  relocate: about(flag, "let refined move the QUBO's sources to places that were not candidates"),
  modelError: about(flag, 'let refined allow for a head model that is a little wrong'),
  tangentialSpread: about(
    real(0.01, 1),
    "how much of a current refined expects across the cortex's normal, against that along it",
  ),
  displacementMm: about(
    real(0, 20),
    'how far refined expects the head model to displace a source, in mm along each axis',
  ),
  fieldError: about(
    real(0, 1),
    'the share of a field that refined expects the head model to get wrong',
  ),
  maxSources: about(whole(1, 20), 'the most sources that refined considers when it counts them'),
  sourceCost: about(
    real(0, 1e6),
    'how much likelier the data must be with one more source before refined counts it, as a natural logarithm',
  ),
};

export const PLACED_SOURCE = v.strictObject({
  index: whole(0, 100_000),
  amplitudeNam: v.optional(real(0, 1e4), CATALOG.placed.amplitudeNam),
  latencyMs: v.optional(real(-100, 400), CATALOG.placed.latencyMs),
  /** From tangential to radial, and about the radial. Without a tilt it lies along the normal. */
  tiltDeg: v.optional(real(0, 90)),
  turnDeg: v.optional(real(0, 360)),
});
export type PlacedSource = v.InferOutput<typeof PLACED_SOURCE>;

export const TRIAL_FIELDS = {
  seed,
  sources: whole(0, 100_000),
  nave: about(whole(1, 1e6), 'how many epochs a simulated trial averages'),
  noiseScale: about(
    v.nullable(real(0, 100)),
    "the size of the simulated noise, in place of the head's calibrated one",
  ),
  waveform: about(
    oneOf(CATALOG.choices.waveform),
    "the sources' time course: the paper's burst, or a slow peak",
  ),
  correlation: about(
    v.nullable(real(-1, 1)),
    "the correlation of each source's time course with the first's",
  ),
  placed: v.nullable(v.pipe(v.array(PLACED_SOURCE), v.maxLength(100))),
  mismatch: about(flag, "simulate with a head that is not the solver's"),
  headShiftMm: about(
    real(-15, 15),
    'move the head this many mm to the right, without telling the methods',
  ),
  headTurnDeg: about(
    real(-15, 15),
    'turn the head this many degrees about the vertical, without telling the methods',
  ),
};

export const KINDS = CATALOG.choices.kind;
export type Kind = (typeof KINDS)[number];

export const RECORDED_FIELDS = {
  seed,
  kind: oneOf(KINDS),
  sources: whole(0, 10),
  nave: whole(1, 10_000),
  noiseScale: TRIAL_FIELDS.noiseScale,
};

export const STUDY_FIELDS = {
  channels: about(
    oneOf(CATALOG.choices.channels),
    'which channels to use: meg, eeg, all, or auto, which is MEG where there is any',
  ),
  exclude: about(v.array(v.string()), 'channels to leave out, separated by commas'),
  keep: about(v.array(v.string()), 'channels to use even if they are marked or found to be bad'),
  rank: about(
    v.nullable(whole(3, 1024)),
    'the rank of the MEG (or else EEG) data, in place of the one that is found',
  ),
  baseline: about(flag, "subtract each channel's mean before time zero"),
};

export type Values<Fields extends v.ObjectEntries> = {
  [K in keyof Fields]: v.InferOutput<Fields[K]>;
};
/** Any of the fields; one that is absent or undefined has its default. */
export type Some<T> = { [K in keyof T]?: T[K] | undefined };

export type Settings = Values<typeof SETTING_FIELDS>;
export type TrialSettings = Values<typeof TRIAL_FIELDS>;
export type TrialOptions = Some<Omit<TrialSettings, 'placed'>> & {
  placed?: v.InferInput<typeof PLACED_SOURCE>[] | null | undefined;
};
export type RecordedSettings = Values<typeof RECORDED_FIELDS>;
export type RecordedOptions = Some<RecordedSettings>;
export type StudySettings = Values<typeof STUDY_FIELDS>;

export const DEFAULT_SETTINGS: Readonly<Settings> = CATALOG.settings;
export const DEFAULT_TRIAL: Readonly<TrialSettings> = CATALOG.trial;
export const DEFAULT_RECORDED: Readonly<RecordedSettings> = CATALOG.recorded;
export const DEFAULT_STUDY: Readonly<StudySettings> = { ...CATALOG.study, exclude: [], keep: [] };

export function withoutUndefined<T extends object>(values: T): T {
  return Object.fromEntries(Object.entries(values).filter(([, value]) => value !== undefined)) as T;
}

/** The given values over the defaults, or a UsageError that names the first wrong one. */
export function complete<Fields extends v.ObjectEntries>(
  fields: Fields,
  defaults: Some<Values<Fields>>,
  given: object,
): Values<Fields> {
  const schema = v.strictObject(fields, 'is not a setting');
  const parsed = v.safeParse(schema, { ...defaults, ...withoutUndefined(given) });
  if (parsed.success) return parsed.output as Values<Fields>;
  const [issue] = parsed.issues;
  const received = issue.type === 'strict_object' ? '' : `, not ${issue.received}`;
  throw new UsageError(`${v.getDotPath(issue)} ${issue.message}${received}.`);
}

export function completeSettings(given: Some<Settings> = {}): Settings {
  const counting = METHODS.find((method) => method.countsSources);
  const method = given.method ?? (given.sources === 'auto' ? counting?.id : undefined);
  const settings = complete(SETTING_FIELDS, DEFAULT_SETTINGS, { ...given, method });
  if (settings.sources === 'auto' && !methodOf(settings.method).countsSources) {
    throw new UsageError(
      `${settings.method} cannot count the sources. Give a number, or use the ${counting?.id} method.`,
    );
  }
  const { tmin, tmax } = settings;
  if (tmin !== null && tmax !== null && tmin > tmax) {
    throw new UsageError(
      `The window starts at ${inMs(tmin)} ms, after its end at ${inMs(tmax)} ms. Swap them.`,
    );
  }
  return settings;
}

export function completeRecorded(given: TrialOptions & RecordedOptions = {}): RecordedSettings {
  const foreign = Object.keys(withoutUndefined(given)).find(
    (name) => name in TRIAL_FIELDS && !(name in RECORDED_FIELDS),
  );
  if (foreign) {
    throw new UsageError(
      `A recorded trial draws its own sources and model error, so ${foreign} does not apply. Leave it out.`,
    );
  }
  return complete(RECORDED_FIELDS, DEFAULT_RECORDED, given);
}

export function completeTrial(given: TrialOptions & RecordedOptions = {}): TrialSettings {
  if (given.kind !== undefined)
    throw new UsageError('Only recorded trials have a kind. Give a background, or leave it out.');
  return complete(TRIAL_FIELDS, DEFAULT_TRIAL, given);
}

export function methodOf(id: MethodId): (typeof METHODS)[number] {
  return METHODS.find((method) => method.id === id) ?? METHODS[0];
}

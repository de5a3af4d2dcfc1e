/**
 * The page's whole state as a URL fragment: `#v=1&seed=7&methods=qubo,mne`. Only what differs from
 * the defaults is written, so the defaults are part of the format. Changing one needs a new version.
 */
import * as v from 'valibot';
import { ALL_EXPERIMENTS, READINGS } from '../../shared/experiments/designs.js';
import { DEFAULT_TRIALS } from '../../shared/experiments/plan.js';
import {
  about,
  DEFAULT_SETTINGS,
  DEFAULT_TRIAL,
  METHOD_IDS,
  oneOf,
  PLACED_SOURCE,
  type PlacedSource,
  real,
  SETTING_FIELDS,
  TRIAL_FIELDS,
  whole,
} from '../../shared/settings.js';

const LINK_VERSION = 1;
export const MOST_SOURCES = 8;
const LESSON_COUNT = 8;
export const [MOST_PROMPT, MOST_NAME] = [600, 80];

const { method: _method, sources: _sources, seed: _seed, ...TUNING_FIELDS } = SETTING_FIELDS;
export const TUNING_NAMES = Object.keys(TUNING_FIELDS) as (keyof typeof TUNING_FIELDS)[];
export const TRIAL_NAMES = Object.keys(TRIAL_FIELDS) as (keyof typeof TRIAL_FIELDS)[];

const list = <T>(item: v.GenericSchema<T>, most: number): v.GenericSchema<T[]> =>
  v.pipe(v.array(item), v.maxLength(most));

const text = (most: number): v.GenericSchema<string> => v.pipe(v.string(), v.maxLength(most));

export const LINK_FIELDS = {
  view: oneOf(['explore', 'learn', 'play', 'reproduce', 'data']),
  embed: v.nullable(oneOf(['brain', 'traces', 'field', 'courses', 'lesson'])),
  lesson: whole(1, LESSON_COUNT),
  ...TRIAL_FIELDS,
  sources: about(whole(0, MOST_SOURCES), 'how many sources to simulate'),
  placed: v.nullable(list(PLACED_SOURCE as v.GenericSchema<PlacedSource>, MOST_SOURCES)),
  /** The head that was given in Reproduce, which a link cannot carry. */
  ownHead: v.boolean(),
  methods: v.pipe(
    list(oneOf(METHOD_IDS), METHOD_IDS.length),
    v.minLength(1),
    v.check((ids) => new Set(ids).size === ids.length),
  ),
  /** What the methods are told: the true number, another, or nothing. */
  count: v.union([oneOf(['true', 'auto']), whole(1, MOST_SOURCES)]),
  ...TUNING_FIELDS,
  inflated: v.boolean(),
  helmet: v.boolean(),
  azimuth: real(-180, 180),
  elevation: real(-90, 90),
  zoom: real(0.5, 4),
  /** In ms; null follows the window's peak. */
  time: v.nullable(real(-100, 400)),
  tilt: real(0, 90),
  apart: real(5, 60),
  round: whole(1, 50),
  picks: list(whole(0, 2999), 30),
  annealer: oneOf(['paper', 'fast']),
  step: v.nullable(whole(0, 1e6)),
  /** Of the quantum anneal. */
  duration: real(1, 1000),
  eeg: v.boolean(),
  /** Of the game: null asks for a first puzzle, and 0 plays the trial as it is. */
  level: v.nullable(whole(0, 5)),
  guess: list(PLACED_SOURCE as v.GenericSchema<PlacedSource>, MOST_SOURCES),
  revealed: v.boolean(),
  task: v.boolean(),
  locked: v.boolean(),
  prompt: text(MOST_PROMPT),
  student: text(MOST_NAME),
  experiment: oneOf(ALL_EXPERIMENTS),
  reading: oneOf(READINGS),
  /** The name of the setting that Reproduce sweeps, and over what. */
  sweep: text(30),
  sweepFrom: v.nullable(real(-1e6, 1e6)),
  sweepTo: v.nullable(real(-1e6, 1e6)),
  sweepSteps: whole(2, 12),
  trials: whole(1, 10_000),
  /** A hosted recording's id, and the choices made for it, as JSON. */
  recording: text(100),
  choices: text(4000),
};

export type PageState = {
  [Name in keyof typeof LINK_FIELDS]: v.InferOutput<(typeof LINK_FIELDS)[Name]>;
};
export type Field = keyof PageState;
export type View = PageState['view'];

const { method: _m, sources: _k, seed: _s, ...DEFAULT_TUNING } = DEFAULT_SETTINGS;

export const DEFAULT_STATE: Readonly<PageState> = {
  view: 'explore',
  embed: null,
  lesson: 1,
  ...DEFAULT_TRIAL,
  ownHead: false,
  methods: ['qubo'],
  count: 'true',
  ...DEFAULT_TUNING,
  inflated: false,
  helmet: true,
  azimuth: -70,
  elevation: 24,
  zoom: 1,
  time: null,
  tilt: 0,
  apart: 20,
  round: 1,
  picks: [],
  annealer: 'paper',
  step: null,
  duration: 100,
  eeg: false,
  level: null,
  guess: [],
  revealed: false,
  task: false,
  locked: false,
  prompt: '',
  student: '',
  experiment: 'main',
  reading: 'written',
  sweep: '',
  sweepFrom: null,
  sweepTo: null,
  sweepSteps: 5,
  trials: DEFAULT_TRIALS,
  recording: '',
  choices: '',
};

export const FIELDS = Object.keys(LINK_FIELDS) as Field[];

/** Also the signs that a mail program would take for the link's end. */
function escaped(text: string): string {
  return encodeURIComponent(text.toWellFormed()).replace(
    /[!'().*]/g,
    (sign) => `%${sign.charCodeAt(0).toString(16)}`,
  );
}

function writeSource({ index, amplitudeNam, latencyMs, tiltDeg, turnDeg }: PlacedSource): string {
  const angles = tiltDeg === undefined ? [] : [tiltDeg, turnDeg ?? 0];
  return [index, amplitudeNam, latencyMs, ...angles].join('_');
}

function write(value: PageState[Field]): string {
  if (typeof value === 'string') return escaped(value);
  if (!Array.isArray(value)) return String(value);
  return value.map((item) => (typeof item === 'object' ? writeSource(item) : item)).join(',');
}

function readWord(text: string): unknown {
  if (/^-?\d+(\.\d+)?(e[+-]?\d+)?$/.test(text)) return Number(text);
  return text === 'true' || text === 'false' ? text === 'true' : text;
}

function readSource(text: string): unknown {
  const [index, amplitudeNam, latencyMs, tiltDeg, turnDeg] = text.split('_').map(readWord);
  return { index, amplitudeNam, latencyMs, ...(tiltDeg !== undefined && { tiltDeg, turnDeg }) };
}

function read(name: Field, text: string): unknown {
  const isFreeText = DEFAULT_STATE[name] === '';
  // `count=true` asks for the true number, and is not a switch.
  if (isFreeText || (name === 'count' && text === 'true')) return text;
  const items = text === '' ? [] : text.split(',');
  if (name === 'methods' || name === 'picks') return items.map(readWord);
  if (name === 'placed' || name === 'guess') return items.map(readSource);
  return readWord(text);
}

export function encodeLink(state: PageState): string {
  const changed = FIELDS.filter((name) => write(state[name]) !== write(DEFAULT_STATE[name]));
  return [`#v=${LINK_VERSION}`, ...changed.map((name) => `${name}=${write(state[name])}`)].join(
    '&',
  );
}

/** Whatever is sound in the link is kept; `problem` says what was not. */
export function decodeLink(fragment: string): { state: PageState; problem: string | null } {
  const state = { ...DEFAULT_STATE };
  const entries = new URLSearchParams(fragment.replace(/^#/, ''));
  if (fragment.length <= 1) return { state, problem: null };
  const version = entries.get('v');
  if (version !== String(LINK_VERSION)) {
    const cause =
      Number(version) > LINK_VERSION ? 'is from a newer version of qubo-meg' : 'is damaged';
    return {
      state,
      problem: `This link ${cause}, so the page opens on its example. Ask for the link again.`,
    };
  }

  entries.delete('v');
  const rejected: string[] = [];
  for (const [name, text] of entries) {
    const field = FIELDS.find((known) => known === name);
    const parsed = field && v.safeParse(LINK_FIELDS[field], read(field, text));
    if (parsed?.success) Object.assign(state, { [name]: parsed.output });
    else rejected.push(`${name}=${text}`.slice(0, 40));
  }
  const shown = rejected.slice(0, 4).join(', ');
  return {
    state,
    problem: shown
      ? `Part of this link is damaged or out of range (${shown}). The defaults stand in for it.`
      : null,
  };
}

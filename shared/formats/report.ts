/** A localization as JSON: what `localize --json` prints, and what is saved to be opened again. */
import * as v from 'valibot';
import { InputError } from '../errors.js';
import { type Settings, VERSION } from '../settings.js';
import type { Estimate, Geometry, StudyInfo } from '../types.js';
import { MRI_FIELDS, mriFields } from './mri.js';

export const REPORT_SCHEMA = 1;
const OUTLINE_POINTS = 3000;

const number = v.pipe(v.number(), v.finite());
const numbers = v.array(number);
const vec3 = v.tuple([number, number, number]);

const SOURCE = v.looseObject({
  index: number,
  position_mm: vec3,
  orientation: vec3,
  peak_nam: number,
  radius_mm: v.optional(number),
  moment_nam: v.optional(numbers),
});

const RESULT = v.looseObject({
  condition: v.string(),
  method: v.string(),
  window_s: v.tuple([number, number]),
  sources: v.array(SOURCE),
  goodness_of_fit: number,
  elapsed_ms: number,
  candidates: v.optional(numbers),
  relative_energy: v.optional(number),
  proven_up_to: v.optional(number),
  count_probabilities: v.optional(numbers),
  first_time_s: v.optional(number),
  sample_rate_hz: v.optional(v.pipe(number, v.gtValue(0))),
  /** Of a simulated trial. */
  truth: v.optional(v.array(v.looseObject({ index: number, position_mm: vec3 }))),
  error_mm: v.optional(number),
});

const REPORT = v.looseObject({
  schema: v.literal(REPORT_SCHEMA),
  warnings: v.array(v.string()),
  results: v.pipe(v.array(RESULT), v.minLength(1)),
  version: v.optional(v.string()),
  frame: v.optional(v.literal('head')),
  head: v.optional(v.string()),
  settings: v.optional(v.record(v.string(), v.unknown())),
  /** Some points of the source space, as x, y, z in turn, to draw the sources among. */
  outline_mm: v.optional(numbers),
  ...MRI_FIELDS,
});

export type Report = v.InferOutput<typeof REPORT>;
export type ReportedResult = v.InferOutput<typeof RESULT>;

export interface Solved {
  estimate: Estimate;
  truth?:
    | { sources: { index: number; positionMm: [number, number, number] }[]; errorMm: number }
    | undefined;
}

function resultOf({ estimate, truth }: Solved, withCourses: boolean): ReportedResult {
  const { window, qubo } = estimate;
  return {
    condition: estimate.condition,
    method: estimate.method,
    window_s: [window.fromS, window.toS],
    sources: estimate.sources.map((source) => ({
      index: source.index,
      position_mm: source.positionMm,
      orientation: source.orientation,
      peak_nam: source.peakNam,
      ...(source.region && { radius_mm: source.region.radiusMm }),
      ...(withCourses && {
        moment_nam: Array.from(source.momentNam, (value) => Number(value.toPrecision(7))),
      }),
    })),
    goodness_of_fit: estimate.goodnessOfFit,
    elapsed_ms: estimate.elapsedMs,
    ...(qubo && {
      candidates: qubo.candidates,
      relative_energy: qubo.relativeEnergy,
      proven_up_to: qubo.provenUpTo,
    }),
    ...(estimate.countProbabilities && { count_probabilities: estimate.countProbabilities }),
    ...(withCourses && { first_time_s: estimate.firstTime, sample_rate_hz: estimate.sampleRate }),
    ...(truth && {
      truth: truth.sources.map(({ index, positionMm }) => ({ index, position_mm: positionMm })),
      error_mm: truth.errorMm,
    }),
  };
}

function outlineOf({ positionsMm }: Geometry): number[] {
  const step = Math.ceil(positionsMm.length / 3 / OUTLINE_POINTS);
  const kept = positionsMm.filter((_, i) => Math.floor(i / 3) % step === 0);
  return Array.from(kept, (value) => Math.round(value * 10) / 10);
}

/** With the geometry, the report also holds time courses and an outline, and opens on its own. */
export function toReport(
  info: StudyInfo,
  settings: Settings,
  solved: Solved[],
  geometry?: Geometry,
): Report {
  const own = solved.flatMap(({ estimate }) =>
    estimate.warnings.map((text) => (solved.length > 1 ? `${estimate.condition}: ${text}` : text)),
  );
  return {
    schema: REPORT_SCHEMA,
    warnings: [...info.warnings, ...own],
    results: solved.map((one) => resultOf(one, geometry !== undefined)),
    version: VERSION,
    frame: 'head',
    head: info.head,
    settings,
    ...(geometry && { outline_mm: outlineOf(geometry), ...mriFields(info, geometry) }),
  };
}

export function isReport(json: unknown): boolean {
  return v.is(v.object({ schema: v.number() }), json);
}

export function readReport(json: unknown): Report {
  if (v.is(v.object({ schema: v.pipe(v.number(), v.gtValue(REPORT_SCHEMA)) }), json)) {
    throw new InputError(
      `This result has schema ${json.schema}, from a newer qubo-meg. Update to open it.`,
    );
  }
  const parsed = v.safeParse(REPORT, json);
  if (parsed.success) return parsed.output;
  const place = v.getDotPath(parsed.issues[0]) ?? 'its contents';
  throw new InputError(
    `This is not a saved localization: "${place}" is missing or wrong. Open a result.json that qubo-meg wrote.`,
  );
}

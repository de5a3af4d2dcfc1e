/** A localization as JSON: what `localize --json` prints, and what is saved to be opened again. */
import * as v from 'valibot';
import { gravestFirst, SEVERITIES } from '../diagnostics.js';
import { InputError } from '../errors.js';
import { type Settings, VERSION } from '../settings.js';
import type { Diagnostic, Estimate, Geometry, StudyInfo } from '../types.js';
import { averagingJson } from './averaging.js';
import { MRI_FIELDS, mriFields } from './mri.js';

export const REPORT_SCHEMA = 1;
const OUTLINE_POINTS = 3000;

const number = v.pipe(v.number(), v.finite());
const numbers = v.array(number);
const vec3 = v.tuple([number, number, number]);

const SOURCE = v.looseObject({
  index: number,
  position_mm: vec3,
  mni_mm: v.optional(vec3),
  region: v.optional(v.string()),
  likely_regions: v.optional(v.array(v.looseObject({ region: v.string(), share: number }))),
  orientation: vec3,
  peak_nam: number,
  peak_s: v.optional(number),
  evidence: v.optional(number),
  radius_mm: v.optional(number),
  moment_nam: v.optional(numbers),
  moment_xyz_nam: v.optional(v.array(numbers)),
});

const DIAGNOSTIC = v.looseObject({
  code: v.string(),
  severity: v.picklist(SEVERITIES),
  message: v.string(),
  channels: v.optional(v.array(v.string())),
  times_s: v.optional(v.tuple([number, number])),
  /** Its place among the results, unless it concerns them all. */
  result: v.optional(number),
});

const RESULT = v.looseObject({
  condition: v.string(),
  method: v.string(),
  window_s: v.tuple([number, number]),
  sources: v.array(SOURCE),
  goodness_of_fit: number,
  signal_explained: v.optional(v.nullable(number)),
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
  diagnostics: v.optional(v.array(DIAGNOSTIC)),
  results: v.pipe(v.array(RESULT), v.minLength(1)),
  version: v.optional(v.string()),
  frame: v.optional(v.literal('head')),
  head: v.optional(v.string()),
  averaging: v.optional(v.record(v.string(), v.unknown())),
  settings: v.optional(v.record(v.string(), v.unknown())),
  /** Some points of the source space, as x, y, z in turn, to draw the sources among. */
  outline_mm: v.optional(numbers),
  registration: v.optional(
    v.looseObject({
      matched: v.string(),
      distance_mm: v.nullable(number),
      error_mm: number,
      head_to_mni_mm: v.pipe(v.array(v.pipe(numbers, v.length(4))), v.length(3)),
    }),
  ),
  ...MRI_FIELDS,
});

export type Report = v.InferOutput<typeof REPORT>;
export type ReportedResult = v.InferOutput<typeof RESULT>;
export type ReportedSource = v.InferOutput<typeof SOURCE>;
export type ReportedDiagnostic = v.InferOutput<typeof DIAGNOSTIC>;

export interface Solved {
  estimate: Estimate;
  truth?:
    | { sources: { index: number; positionMm: [number, number, number] }[]; errorMm: number }
    | undefined;
}

function rounded(values: Float32Array): number[] {
  return Array.from(values, (value) => Number(value.toPrecision(7)));
}

export function diagnosticOf({ timesS, channels, ...rest }: Diagnostic): ReportedDiagnostic {
  return { ...rest, ...(channels.length > 0 && { channels }), ...(timesS && { times_s: timesS }) };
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
      mni_mm: source.mniMm,
      region: source.regionName,
      ...(source.region && {
        likely_regions: source.likelyRegions.map(({ name, share }) => ({ region: name, share })),
      }),
      orientation: source.orientation,
      peak_nam: source.peakNam,
      peak_s: source.peakS,
      ...(source.evidence !== null && { evidence: source.evidence }),
      ...(source.region && { radius_mm: source.region.radiusMm }),
      ...(withCourses && {
        moment_nam: rounded(source.momentNam),
        moment_xyz_nam: [0, 1, 2].map((axis) =>
          rounded(
            source.momentXyzNam.subarray(
              axis * source.momentNam.length,
              (axis + 1) * source.momentNam.length,
            ),
          ),
        ),
      }),
    })),
    goodness_of_fit: estimate.goodnessOfFit,
    signal_explained: estimate.signalExplained,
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
  const own = solved.flatMap(({ estimate }, result) =>
    estimate.diagnostics.map((it) => ({
      ...diagnosticOf(it),
      message: solved.length > 1 ? `${estimate.condition}: ${it.message}` : it.message,
      result,
    })),
  );
  const { matched, distanceMm, errorMm, headToMniMm } = info.registration;
  const diagnostics = gravestFirst([...info.diagnostics.map(diagnosticOf), ...own]);
  return {
    schema: REPORT_SCHEMA,
    warnings: diagnostics.map(({ message }) => message),
    diagnostics,
    results: solved.map((one) => resultOf(one, geometry !== undefined)),
    version: VERSION,
    frame: 'head',
    head: info.head,
    registration: {
      matched,
      distance_mm: distanceMm,
      error_mm: errorMm,
      head_to_mni_mm: [0, 4, 8].map((at) => headToMniMm.slice(at, at + 4)),
    },
    settings,
    ...(info.averaging && { averaging: averagingJson(info.averaging) }),
    ...(geometry && { outline_mm: outlineOf(geometry), ...mriFields(geometry) }),
  };
}

/** What concerns one result. A report without diagnostics has only its warnings. */
export function diagnosticsFor(report: Report, place: number): ReportedDiagnostic[] {
  return (
    report.diagnostics?.filter(({ result = place }) => result === place) ??
    report.warnings.map((message) => ({ code: 'unknown', severity: 'warning', message }))
  );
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

/** Sources and their time courses in the formats that other tools read. */
import type { Estimate, Geometry, Source } from '../types.js';
import { type Cell, type OutputFile, toCsv } from './text.js';

function timeOf(estimate: Estimate, sample: number): number {
  return estimate.firstTime + sample / estimate.sampleRate;
}

export function sourcesCsv(estimates: Estimate[]): string {
  const header =
    'condition,method,index,head_x_mm,head_y_mm,head_z_mm,orientation_x,orientation_y,orientation_z,peak_nam,radius_95_mm,window_from_s,window_to_s,goodness_of_fit';
  const rows = estimates.flatMap(({ condition, method, window, goodnessOfFit, sources }) =>
    sources.map((source): Cell[] => [
      condition,
      method,
      source.index,
      ...source.positionMm,
      ...source.orientation,
      source.peakNam,
      source.region?.radiusMm,
      window.fromS,
      window.toS,
      goodnessOfFit,
    ]),
  );
  return toCsv([header.split(','), ...rows]);
}

export function timeCoursesCsv(estimate: Estimate): string {
  const { sources } = estimate;
  const rows = Array.from(sources[0]?.momentNam ?? [], (_, sample): Cell[] => [
    timeOf(estimate, sample),
    ...sources.map((source) => Number(source.momentNam[sample]?.toPrecision(7))),
  ]);
  return toCsv([['time_s', ...sources.map((source) => `source_${source.index}_nam`)], ...rows]);
}

/** One line for each source, at its peak in the window. */
export function toDip(estimate: Estimate): string {
  const { first, last } = estimate.window;
  const lines = estimate.sources.map(({ momentNam, positionMm, orientation, peakNam }) => {
    const inside = momentNam.subarray(first, last + 1);
    const peak = inside.reduce((best, value, i) => (value > (inside[best] ?? 0) ? i : best), 0);
    const ms = 1000 * timeOf(estimate, first + peak);
    const values = [
      ms,
      ms,
      ...positionMm,
      peakNam,
      ...orientation.map((part) => part * peakNam),
      100 * estimate.goodnessOfFit,
    ];
    return values.map((value) => value.toFixed(3).padStart(9)).join(' ');
  });
  return [
    '# CoordinateSystem "Head"',
    '# The goodness of fit is that of all the sources together, over the whole window.',
    '#   begin       end    X (mm)    Y (mm)    Z (mm)    Q(nAm)   Qx(nAm)   Qy(nAm)   Qz(nAm)       g/%',
    ...lines,
    '',
  ].join('\n');
}

function toStc(estimate: Estimate, entries: { vertex: number; source: Source }[]): Uint8Array {
  const samples = estimate.sources[0]?.momentNam.length ?? 0;
  const view = new DataView(new ArrayBuffer(4 * (4 + entries.length * (1 + samples))));
  const valuesAt = 16 + 4 * entries.length;
  view.setFloat32(0, 1000 * estimate.firstTime);
  view.setFloat32(4, 1000 / estimate.sampleRate);
  view.setUint32(8, entries.length);
  view.setUint32(valuesAt - 4, samples);
  for (const [e, { vertex, source }] of entries.entries()) {
    view.setUint32(12 + 4 * e, vertex);
    for (const [t, value] of source.momentNam.entries())
      view.setFloat32(valuesAt + 4 * (t * entries.length + e), value * 1e-9);
  }
  return new Uint8Array(view.buffer);
}

/** In A·m: `-lh.stc` and `-rh.stc` for two hemispheres, and `-vl.stc` for any other part. */
export function stcFiles(stem: string, estimate: Estimate, { parts }: Geometry): OutputFile[] {
  const surfaces = parts[0]?.kind === 'surface' && parts[1]?.kind === 'surface' ? 2 : 0;
  let first = 0;
  return parts.flatMap((part, p) => {
    const entries = estimate.sources.flatMap((source) => {
      const vertex = part.vertices[source.index - first];
      return vertex === undefined ? [] : { vertex, source };
    });
    first += part.vertices.length;
    if (p >= surfaces && entries.length === 0) return [];
    const volume = parts.length - surfaces > 1 ? `part${p}-vl` : 'vl';
    const suffix = p < surfaces ? ['lh', 'rh'][p] : volume;
    return {
      name: `${stem}-${suffix}.stc`,
      contents: toStc(
        estimate,
        entries.sort((a, b) => a.vertex - b.vertex),
      ),
    };
  });
}

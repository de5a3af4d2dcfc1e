/** Sources and their time courses in the formats that other tools read. */
import type { Estimate } from '../types.js';
import { type Cell, toCsv } from './text.js';
import { inPercent } from './units.js';

function timeOf(estimate: Estimate, sample: number): number {
  return estimate.firstTime + sample / estimate.sampleRate;
}

export function sourcesCsv(estimates: Estimate[]): string {
  const header =
    'condition,method,index,head_x_mm,head_y_mm,head_z_mm,orientation_x,orientation_y,orientation_z,peak_nam,radius_95_mm,window_from_s,window_to_s,goodness_of_fit,mni_x_mm,mni_y_mm,mni_z_mm,region,likely_regions';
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
      ...source.mniMm,
      source.regionName,
      source.likelyRegions.map(({ name, share }) => `${name} ${inPercent(share)}`).join('; '),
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
  const lines = estimate.sources.map(({ positionMm, orientation, peakNam, peakS }) => {
    const ms = 1000 * peakS;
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

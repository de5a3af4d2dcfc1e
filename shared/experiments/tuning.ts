/** The `tuned` experiment: the same budget of settings for every method, chosen on other trials. */
import type { Settings, Some } from '../settings.js';
import type { Interval } from '../types.js';
import type { TrialRecord } from './records.js';
import { errorMm, type Samples } from './samples.js';
import { variantOf, withSettings } from './variants.js';

type Grid = { [Name in keyof Settings]?: Settings[Name][] };

const PEAKS: Grid = { percentile: [97.5, 99.5], linkageMm: [15, 8] };
const MINIMUM_NORM: Grid = { snr: [3, 1, 0.3], ...PEAKS };
/** Twelve for each, of which the first is the paper's. RAP-MUSIC has no setting but its window. */
const GRIDS: Record<string, Grid> = {
  qubo: { windowMs: [80, 120, 160], candidates: [300, 600], rounds: [4, 8] },
  mne: MINIMUM_NORM,
  dspm: MINIMUM_NORM,
  mxne: { windowMs: [80, 160], mxneAlpha: [70, 50, 30], linkageMm: [15, 8] },
  'rap-music': { windowMs: [80, 10, 20, 30, 40, 50, 60, 70, 100, 120, 160, 200] },
  lcmv: { lcmvReg: [0.05, 20, 400], ...PEAKS },
};

export function tuningVariants(method: string): string[] {
  return Object.entries(GRIDS[method] ?? {}).reduce(
    (ids, [name, values]) =>
      ids.flatMap((id) => values.map((value) => withSettings(id, { [name]: value }))),
    [method],
  );
}

export interface Tuning {
  method: string;
  /** The mean error with the paper's settings, and with the chosen ones. */
  untuned_mm: Interval;
  tuned_mm: Interval;
  /** What the even trials were scored with, and the odd. */
  chosen: Some<Settings>[];
}

/** Each trial's record for the setting that did best on the other half, under the method's name. */
export function tune(
  samples: Samples,
  method: string,
): { tuning: Tuning[]; records: TrialRecord[] } {
  const ids = tuningVariants(method);
  const half = (id: string, parity: number): TrialRecord[] =>
    samples.pick({ method: id }).filter(({ trial }) => trial % 2 === parity);
  const best = [0, 1].map((parity) => {
    const totals = ids.map((id) => half(id, 1 - parity).reduce((sum, it) => sum + it.errorMm, 0));
    return ids[totals.indexOf(Math.min(...totals))] ?? method;
  });
  const records = best
    .flatMap(half)
    .map((record) => ({ ...record, method }))
    .sort((a, b) => a.trial - b.trial);
  const untuned_mm = samples.mean(samples.pick({ method: ids[0] ?? method }).map(errorMm));
  const tuned_mm = samples.mean(records.map(errorMm));
  const chosen = best.map((id) => {
    const { method: _, ...settings } = variantOf(id).settings;
    return settings;
  });
  return {
    records,
    tuning: untuned_mm && tuned_mm ? [{ method, untuned_mm, tuned_mm, chosen }] : [],
  };
}

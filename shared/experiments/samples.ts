/** An experiment's records as samples: picked, paired by trial, and described by the core. */
import type { Core } from '../core/module.js';
import type { Kind } from '../settings.js';
import type { Interval, Statistics } from '../types.js';
import type { TrialRecord } from './records.js';

/** Some records: those of a method, in the conditions that match. */
export interface Pick {
  method: string;
  sources?: number;
  nave?: number;
  kind?: Kind | undefined;
}

export type Measure = (record: TrialRecord) => number;
export const errorMm: Measure = (record) => record.errorMm;

export class Samples {
  readonly #core: Core;
  readonly records: readonly TrialRecord[];

  constructor(core: Core, records: readonly TrialRecord[]) {
    this.#core = core;
    this.records = records;
  }

  pick({ method, sources, nave, kind }: Pick): TrialRecord[] {
    return this.records.filter(
      (record) =>
        record.method === method &&
        record.sources === (sources ?? record.sources) &&
        record.nave === (nave ?? record.nave) &&
        record.kind === (kind ?? record.kind),
    );
  }

  describe(values: number[]): Statistics | null {
    return values.length > 0 ? this.#core.call('describe', { values }) : null;
  }

  mean(values: number[]): Interval | null {
    return this.describe(values)?.mean ?? null;
  }

  /** Of the values that there are. */
  meanOfKnown(values: (number | null)[]): number | null {
    return this.mean(values.filter((value) => value !== null))?.value ?? null;
  }

  /** Of zeros and ones. If all are alike a bootstrap sees no doubt, and the rule of three gives it. */
  share(values: number[]): Interval | null {
    const found = this.mean(values);
    if (!found || found.low < found.high) return found;
    const doubt = 3 / values.length;
    return { ...found, low: Math.max(0, found.low - doubt), high: Math.min(1, found.high + doubt) };
  }

  /** The mean over trials of a − factor · b. */
  difference(a: Pick, b: Pick, measure: Measure = errorMm, factor = 1): Interval | null {
    return this.mean(
      this.#pairs(a, b).map(([first, second]) => measure(first) - factor * measure(second)),
    );
  }

  /** The median error of a less that of b, resampling whole trials. */
  medianDifference(a: Pick, b: Pick): Interval | null {
    const pairs = this.#pairs(a, b).flat().map(errorMm);
    return pairs.length > 0 ? this.#core.call('medianDifference', { pairs }) : null;
  }

  #pairs(a: Pick, b: Pick): [TrialRecord, TrialRecord][] {
    const partners = new Map(this.pick(b).map((record) => [record.trial, record]));
    return this.pick(a).flatMap((record) => {
      const partner = partners.get(record.trial);
      return partner ? [[record, partner]] : [];
    });
  }
}

/** What averaging did, as JSON and in words. */
import type { Averaging, EventTally } from '../types.js';

export const THRESHOLD_UNITS = { mag: 'fT', grad: 'fT/cm', eeg: 'µV', eog: 'µV' };

export function averagingJson({ events, applied, rejectedBy }: Averaging): Record<string, unknown> {
  return {
    events: events.map(({ name, count, kept, outside, inBadSpan, tooLarge }) => ({
      name,
      count,
      kept,
      outside,
      in_bad_span: inBadSpan,
      too_large: tooLarge,
    })),
    epoch_s: [applied.epochFrom, applied.epochTo],
    highpass_hz: applied.highpass,
    lowpass_hz: applied.lowpass,
    notch_hz: applied.notch,
    reject: applied.rejection,
    thresholds: applied.thresholds,
    rejected_by: rejectedBy,
  };
}

/** Why the others of an event's epochs were dropped; empty if none was. */
export function whyDropped({ tooLarge, inBadSpan, outside }: EventTally): string {
  const reasons = {
    'too large': tooLarge,
    'in a bad span': inBadSpan,
    'at an end or a gap': outside,
  };
  return Object.entries(reasons)
    .flatMap(([why, count]) => (count > 0 ? `${count} ${why}` : []))
    .join(', ');
}

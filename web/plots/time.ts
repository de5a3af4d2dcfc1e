/** Time axes in milliseconds. */
import type { Estimate, Timing } from '../../shared/types.js';
import type { Series, TracesProps } from './traces.js';

export function timeAxis({ firstTime, sampleRate }: Timing): TracesProps['x'] {
  return { first: 1000 * firstTime, step: 1000 / sampleRate, label: 'Time (ms)' };
}

export function msOf({ firstTime, sampleRate }: Timing, sample: number): number {
  return 1000 * (firstTime + sample / sampleRate);
}

export function windowMs(estimate: Estimate | undefined): [number, number] | undefined {
  return estimate && [1000 * estimate.window.fromS, 1000 * estimate.window.toS];
}

/** Many faint lines. */
export function butterfly(lines: ArrayLike<number>[]): Series[] {
  return [{ lines, opacity: Math.min(0.5, 24 / lines.length), width: 0.7 }];
}

export function rowsOf(values: Float32Array, samples: number): Float32Array[] {
  return Array.from({ length: values.length / samples }, (_, row) =>
    values.subarray(row * samples, (row + 1) * samples),
  );
}

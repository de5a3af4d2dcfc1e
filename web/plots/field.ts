/** Sensor readings as a smooth picture. This is for the eye only: no result depends on it. */
import { SENSOR_TYPES, type SensorGroup, sensorGroups } from '../../shared/sensors.js';
import type { Channel, Response } from '../../shared/types.js';

/** The channels that are shown: one type, so that they share a unit. */
export interface Display extends SensorGroup {
  positions: number[][];
}

const displays = new WeakMap<Channel[], Display>();

export function displayOf(channels: Channel[]): Display {
  const known = displays.get(channels);
  if (known) return known;
  const [group = { ...SENSOR_TYPES[0], rows: [] }] = sensorGroups(channels);
  const display = { ...group, positions: group.rows.map((row) => channels[row]?.positionMm ?? []) };
  displays.set(channels, display);
  return display;
}

/** The shown channels' traces, in the display's unit. */
export function tracesOf({ data }: Response, channels: Channel[]): Float64Array[] {
  const { rows, factor } = displayOf(channels);
  const samples = data.length / channels.length;
  return rows.map((row) =>
    data.subarray(row * samples, (row + 1) * samples).map((value) => value * factor),
  );
}

/** From a value for every channel, those of the shown ones in their unit. */
export function readingsOf(field: ArrayLike<number>, channels: Channel[]): number[] {
  const { rows, factor } = displayOf(channels);
  return rows.map((row) => (field[row] ?? 0) * factor);
}

/** Gaussian averages of the sensors near each point. `points` has as many coordinates for each as a sensor. */
export function smoother(
  points: Float32Array,
  sensors: number[][],
  width: number,
): (readings: number[]) => Float32Array {
  const dimensions = sensors[0]?.length ?? 1;
  const flat = Float32Array.from(sensors.flat());
  const count = points.length / dimensions;
  const weights = new Float32Array(count * sensors.length);
  for (let p = 0; p < count; p++) {
    let total = 1e-12;
    for (let s = 0; s < sensors.length; s++) {
      let squared = 0;
      for (let d = 0; d < dimensions; d++)
        squared += ((points[p * dimensions + d] ?? 0) - (flat[s * dimensions + d] ?? 0)) ** 2;
      const weight = squared < 40 * width * width ? Math.exp(-squared / (2 * width * width)) : 0;
      weights[p * sensors.length + s] = weight;
      total += weight;
    }
    for (let s = p * sensors.length; s < (p + 1) * sensors.length; s++)
      weights[s] = (weights[s] ?? 0) / total;
  }
  return (readings) => {
    const values = new Float32Array(count);
    for (let p = 0, at = 0; p < count; p++) {
      let sum = 0;
      for (let s = 0; s < readings.length; s++) sum += (weights[at++] ?? 0) * (readings[s] ?? 0);
      values[p] = sum;
    }
    return values;
  };
}

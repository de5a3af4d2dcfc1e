/** Maps and regions as paint on the cortex. */

import type { Estimate } from '../../shared/types.js';
import { largestSize } from '../ui/colours.js';
import type { Paint } from './painter.js';

/** A method's map is clear under this share of its largest value. */
export const MAP_FLOOR = 0.25;

/** Clear under `floor` of the largest value, and solid at it. */
export function paintOf(map: Float32Array, colour: string, floor: number): Paint {
  const largest = largestSize(map) || 1;
  return {
    colour,
    values: map.map((value) => Math.max(0, (value / largest - floor) / (1 - floor)) ** 0.75),
  };
}

export function paintOfEstimate(
  { map, sources }: Estimate,
  colour: string,
  count: number,
): Paint | null {
  if (map) return paintOf(map, colour, MAP_FLOOR);
  const members = sources.flatMap((source) => source.region?.members ?? []);
  if (members.length === 0) return null;
  const values = new Float32Array(count);
  for (const member of members) values[member] = 0.55;
  return { colour, values };
}

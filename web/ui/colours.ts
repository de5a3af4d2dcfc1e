/** How values become colours, in the scene and the plots alike. */

/** Red, green and blue of a field that leaves the head, and of one that enters it. */
export const OUTWARD = [214, 62, 76];
export const INWARD = [58, 104, 214];

/** Red, green and blue of `#rrggbb`, from 0 to 255. */
export function channelsOf(colour: string): number[] {
  return [1, 3, 5].map((at) => Number.parseInt(colour.slice(at, at + 2), 16));
}

export function largestSize(values: ArrayLike<number>): number {
  let largest = 0;
  for (let i = 0; i < values.length; i++) largest = Math.max(largest, Math.abs(values[i] ?? 0));
  return largest;
}

/** The size that gets full colour. It is under the largest, since smoothing lowers a map's peaks. */
export function colourLimit(readings: ArrayLike<number>): number {
  return 0.8 * largestSize(readings);
}

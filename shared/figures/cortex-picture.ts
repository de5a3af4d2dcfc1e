/** The template's cortex, shaded without WebGL, so that the command can draw it too. */
import type { TemplateHead } from '../core/template-head.js';
import type { Vec3 } from '../types.js';
import { greyPng } from './png.js';

type Hemisphere = TemplateHead['hemispheres'][number];

/** Directions in MNI: to the picture's right, to its top, and toward the viewer. */
export type Axes = [right: Vec3, up: Vec3, toward: Vec3];

export const SIDE_MM = 190;
const CENTER_MM: Vec3 = [0, -18, 12];
const LIGHT: Vec3 = [-0.35, 0.55, 0.76];

export const along = (axes: Axes, [x, y, z]: Vec3): Vec3 =>
  axes.map((axis) => axis[0] * x + axis[1] * y + axis[2] * z) as Vec3;

/** In mm from the picture's top left corner, and toward the viewer from its middle. */
export function placeIn(axes: Axes, mniMm: Vec3): Vec3 {
  const [x, y, depth] = along(axes, mniMm.map((mm, i) => mm - (CENTER_MM[i] ?? 0)) as Vec3);
  return [SIDE_MM / 2 + x, SIDE_MM / 2 - y, depth];
}

interface Corner {
  at: Vec3;
  normal: Vec3;
  grey: number;
}

function trianglesOf(half: Hemisphere, axes: Axes, scale: number): [Corner, Corner, Corner][] {
  const corners = Array.from(half.sulcalDepth, (depth, v): Corner => {
    const place = placeIn(axes, [...half.positionsMm.subarray(3 * v, 3 * v + 3)] as Vec3);
    const grey = 245 - 95 * Math.min(1, Math.max(0, (depth + 0.55) / 1.4));
    return { at: place.map((mm) => mm * scale) as Vec3, normal: [0, 0, 0], grey };
  });
  const triangles = Array.from(
    { length: half.triangles.length / 3 },
    (_, t) =>
      [0, 1, 2].map((i) => corners[half.triangles[3 * t + i] ?? 0]) as [Corner, Corner, Corner],
  );
  for (const [a, b, c] of triangles) {
    // Rows run downward, so the second axis is turned back.
    const edge = ({ at }: Corner): Vec3 => [at[0] - a.at[0], a.at[1] - at[1], at[2] - a.at[2]];
    const [u, w] = [edge(b), edge(c)];
    for (const { normal } of [a, b, c]) {
      normal[0] += u[1] * w[2] - u[2] * w[1];
      normal[1] += u[2] * w[0] - u[0] * w[2];
      normal[2] += u[0] * w[1] - u[1] * w[0];
    }
  }
  for (const corner of corners) {
    const [x, y, z] = corner.normal;
    const lit = (x * LIGHT[0] + y * LIGHT[1] + z * LIGHT[2]) / (Math.hypot(x, y, z) || 1);
    corner.grey *= 0.62 + 0.38 * Math.max(-0.3, lit);
  }
  return triangles;
}

/** A data URL of a square of `SIDE_MM`, with `scale` pixels to the millimetre. */
export function cortexPicture(halves: Hemisphere[], axes: Axes, scale: number): string {
  const side = SIDE_MM * scale;
  const pixels = new Uint8Array(side * side).fill(255);
  const depths = new Float32Array(side * side).fill(-Infinity);
  for (const [a, b, c] of halves.flatMap((half) => trianglesOf(half, axes, scale))) {
    const [[ax, ay, az], [bx, by, bz], [cx, cy, cz]] = [a.at, b.at, c.at];
    const area = (bx - ax) * (cy - ay) - (by - ay) * (cx - ax);
    if (area >= 0) continue;
    for (let y = Math.ceil(Math.min(ay, by, cy)); y <= Math.max(ay, by, cy); y++) {
      for (let x = Math.ceil(Math.min(ax, bx, cx)); x <= Math.max(ax, bx, cx); x++) {
        const ofB = ((x - ax) * (cy - ay) - (y - ay) * (cx - ax)) / area;
        const ofC = ((bx - ax) * (y - ay) - (by - ay) * (x - ax)) / area;
        const depth = az + ofB * (bz - az) + ofC * (cz - az);
        const at = y * side + x;
        if (ofB < 0 || ofC < 0 || ofB + ofC > 1 || depth < (depths[at] ?? Infinity)) continue;
        depths[at] = depth;
        pixels[at] = (a.grey + ofB * (b.grey - a.grey) + ofC * (c.grey - a.grey)) & ~3;
      }
    }
  }
  return greyPng(pixels, side);
}

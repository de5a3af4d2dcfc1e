/** Unpacks the built-in head that scripts/build_head.py wrote. */
import { once, readAsset } from './assets.js';

export interface HeadMesh {
  positionsMm: Float64Array;
  triangles: Float64Array;
}

/** Surfaces are in MRI coordinates, but for the helmet, which is in the device's. */
export interface TemplateHead {
  hemispheres: (HeadMesh & { inflatedMm: Float64Array; sulcalDepth: Float64Array })[];
  innerSkull: HeadMesh;
  scalp: HeadMesh;
  helmet: HeadMesh;
  regionNames: string[];
  /** The place among those names of each vertex, in one hemisphere after the other. */
  regions: Float64Array;
}

interface Place {
  at: number;
  rows: number;
  columns: number;
  step: number;
}

function isPlace(value: unknown): value is Place {
  return typeof value === 'object' && value !== null && 'rows' in value;
}

/** Row after row, from differences that are stored column after column, low bytes first. */
function unpack(bytes: Uint8Array, { at, rows, columns, step }: Place): Float64Array {
  const low = bytes.subarray(at);
  const high = new Int8Array(bytes.buffer, bytes.byteOffset + bytes.length / 2 + at);
  const values = new Float64Array(rows * columns);
  for (let i = 0, sum = 0; i < values.length; i++) {
    sum += (high[i] ?? 0) * 256 + (low[i] ?? 0);
    values[(i % rows) * columns + Math.floor(i / rows)] = sum * step;
  }
  return values;
}

export const loadTemplateHead: () => Promise<TemplateHead> = once(async () => {
  const [tables, bytes] = await Promise.all([
    readAsset(new URL('../generated/head.json', import.meta.url)),
    readAsset(new URL('../generated/head.bin', import.meta.url)),
  ]);
  return JSON.parse(new TextDecoder().decode(tables), (_, value: unknown) =>
    isPlace(value) ? unpack(bytes, value) : value,
  );
});

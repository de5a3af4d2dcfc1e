/** Where the head lies in the MRI that its source space came from. */
import * as v from 'valibot';
import type { Geometry, Vec3 } from '../types.js';
import type { OutputFile } from './text.js';

const number = v.pipe(v.number(), v.finite());
const row = v.tuple([number, number, number, number]);

/** Fields of result.json. */
export const MRI_FIELDS = {
  /** FreeSurfer's name for the MRI. */
  subject: v.optional(v.string()),
  /** From head coordinates to the subject's surface RAS, both in mm. It undoes the scale. */
  head_to_mri_mm: v.optional(v.tuple([row, row, row, row])),
  /** The size of the head over that of the MRI. */
  mri_scale: v.optional(number),
};

type MriFields = v.InferOutput<v.ObjectSchema<typeof MRI_FIELDS, undefined>>;

/** x ↦ linear · x + shift, in metres. */
interface Affine {
  linear: [Vec3, Vec3, Vec3];
  shift: Vec3;
}

const three = <T>(make: (i: 0 | 1 | 2) => T): [T, T, T] => [make(0), make(1), make(2)];
const dot = (a: Vec3, b: Vec3): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const cross = (a: Vec3, b: Vec3): Vec3 => [
  a[1] * b[2] - a[2] * b[1],
  a[2] * b[0] - a[0] * b[2],
  a[0] * b[1] - a[1] * b[0],
];

interface Placement {
  toHead: Affine;
  toMri: Affine;
  scale: number;
}

/** Null without a transform, or with one that cannot be inverted. */
function placementOf({ mriToHead }: Geometry): Placement | null {
  const at = (i: number, j: number): number => mriToHead?.[4 * i + j] ?? 0;
  const toHead: Affine = {
    linear: three((i) => three((j) => at(i, j))),
    shift: three((i) => at(i, 3)),
  };
  const [x, y, z] = three((j) => three((i) => at(i, j)));
  const adjugate = [cross(y, z), cross(z, x), cross(x, y)] as const;
  const determinant = dot(x, adjugate[0]);
  const linear = three((i) => three((j) => adjugate[i][j] / determinant));
  const shift = three((i) => -dot(linear[i], toHead.shift));
  if (!shift.every(Number.isFinite)) return null;
  return { toHead, toMri: { linear, shift }, scale: Math.cbrt(Math.abs(determinant)) };
}

export function mriFields(geometry: Geometry): MriFields {
  const { subject } = geometry;
  const fields: MriFields = subject ? { subject } : {};
  const placement = placementOf(geometry);
  if (!placement) return fields;
  const { linear, shift } = placement.toMri;
  const rows = three((i): [...Vec3, number] => [...linear[i], 1000 * shift[i]]);
  return {
    ...fields,
    head_to_mri_mm: [...rows, [0, 0, 0, 1]],
    // FIF keeps transforms in single precision, and a rigid one should read as 1.
    mri_scale: Number(placement.scale.toFixed(5)),
  };
}

const FIF_VERSION = 0x10004;
const KIND = { fileId: 100, directory: 101, nothing: 108, transform: 222 };
const TYPE = { void: 0, int: 3, id: 31, transform: 35 };
const FRAME = { head: 4, mri: 5 };
const NONE = -1;

/** A FIF tag as 32-bit words. */
function tag(kind: number, type: number, words: number[], next = 0): number[] {
  return [kind, type, 4 * words.length, next, ...words];
}

function wordsOf({ linear, shift }: Affine): number[] {
  return [...new Int32Array(Float32Array.of(...linear.flat(), ...shift).buffer)];
}

/** For `mne.read_trans`. It keeps the template's scale, without which positions would miss the MRI. */
export function transFiles(geometry: Geometry): OutputFile[] {
  const placement = placementOf(geometry);
  if (!placement) return [];
  const both = [...wordsOf(placement.toMri), ...wordsOf(placement.toHead)];
  const words = [
    ...tag(KIND.fileId, TYPE.id, [FIF_VERSION, 0, 0, 0, 0]),
    ...tag(KIND.directory, TYPE.int, [NONE]),
    ...tag(KIND.transform, TYPE.transform, [FRAME.head, FRAME.mri, ...both]),
    ...tag(KIND.nothing, TYPE.void, [], NONE),
  ];
  const view = new DataView(new ArrayBuffer(4 * words.length));
  for (const [i, word] of words.entries()) view.setInt32(4 * i, word);
  return [{ name: 'head-mri-trans.fif', contents: new Uint8Array(view.buffer) }];
}

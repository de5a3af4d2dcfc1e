/** A study's geometry in the form in which it is drawn. Millimetres, head coordinates. */
import { Box3, Matrix4, Vector3 } from 'three';
import type { HeadMesh, TemplateHead } from '../../shared/core/template-head.js';
import type { Geometry, Mesh, StudyInfo } from '../../shared/types.js';

export interface Surface {
  positions: Float32Array;
  triangles: Uint32Array;
}

export interface Cortex extends Surface {
  inflated: Float32Array | null;
  /** Positive in a sulcus. */
  depth: Float32Array;
  /** For each vertex, the source whose value it shows, or −1. */
  owners: Int32Array;
}

export interface Anatomy {
  sources: Float32Array;
  normals: Float32Array;
  inflatedSources: Float32Array | null;
  /** Null where the source space has no mesh, and is drawn as points. */
  cortex: Cortex | null;
  helmet: Surface | null;
  center: Vector3;
}

const INFLATED_SCALE = 0.82;
const HEMISPHERE_GAP_MM = 3;

export function pointAt(points: ArrayLike<number>, index: number): Vector3 {
  return new Vector3().fromArray(points, 3 * index);
}

function join(arrays: ArrayLike<number>[]): Float32Array {
  const joined = new Float32Array(arrays.reduce((sum, array) => sum + array.length, 0));
  let at = 0;
  for (const array of arrays) {
    joined.set(array, at);
    at += array.length;
  }
  return joined;
}

function transformed(points: ArrayLike<number>, matrix: Matrix4): Float32Array {
  const moved = new Float32Array(points.length);
  const point = new Vector3();
  for (let at = 0; at < points.length; at += 3)
    point.fromArray(points, at).applyMatrix4(matrix).toArray(moved, at);
  return moved;
}

function centerOf(points: ArrayLike<number>): Vector3 {
  return new Box3().setFromArray(points).getCenter(new Vector3());
}

/** Spreads each source's number outward over the mesh until every vertex has one. */
function spreadOwners(owners: Int32Array, triangles: Uint32Array): void {
  for (let isGrowing = true, pass = 0; isGrowing && pass < 30; pass++) {
    isGrowing = false;
    const before = owners.slice();
    for (let corner = 0; corner < triangles.length; corner++) {
      const from = before[triangles[corner] ?? 0] ?? -1;
      const to = triangles[corner % 3 === 2 ? corner - 2 : corner + 1] ?? 0;
      if (from < 0 || owners[to] !== -1) continue;
      owners[to] = from;
      isGrowing = true;
    }
  }
}

/** The inflated hemispheres side by side, where the folded ones are. */
function inflate(template: TemplateHead, center: Vector3): Float32Array {
  return join(
    template.hemispheres.map(({ inflatedMm }, side) => {
      const box = new Box3().setFromArray(inflatedMm);
      const shift = box.getCenter(new Vector3()).negate();
      shift.x = side === 0 ? -box.max.x - HEMISPHERE_GAP_MM : -box.min.x + HEMISPHERE_GAP_MM;
      const scaled = new Matrix4().makeScale(INFLATED_SCALE, INFLATED_SCALE, INFLATED_SCALE);
      return transformed(
        inflatedMm,
        scaled.setPosition(shift.multiplyScalar(INFLATED_SCALE).add(center)),
      );
    }),
  );
}

function cortexOf(
  { parts }: Geometry,
  template: TemplateHead | null,
  center: Vector3,
): { cortex: Cortex; vertices: number[] } | null {
  const meshes = parts.flatMap((part): Mesh | [] => part.mesh ?? []);
  if (meshes.length === 0) return null;
  const positions = join(meshes.map((mesh) => mesh.positionsMm));
  const triangles = new Uint32Array(meshes.reduce((sum, mesh) => sum + mesh.triangles.length, 0));
  const owners = new Int32Array(positions.length / 3).fill(-1);
  const vertices: number[] = [];
  let [firstVertex, firstCorner] = [0, 0];
  for (const { mesh, vertices: own } of parts) {
    for (const vertex of own) {
      if (mesh) owners[firstVertex + vertex] = vertices.length;
      vertices.push(firstVertex + vertex);
    }
    if (!mesh) continue;
    triangles.set(
      mesh.triangles.map((vertex) => vertex + firstVertex),
      firstCorner,
    );
    firstVertex += mesh.positionsMm.length / 3;
    firstCorner += mesh.triangles.length;
  }
  spreadOwners(owners, triangles);
  const depth = template
    ? join(template.hemispheres.map((half) => half.sulcalDepth))
    : new Float32Array(owners.length).fill(-0.3);
  return {
    cortex: {
      positions,
      triangles,
      owners,
      depth,
      inflated: template && inflate(template, center),
    },
    vertices,
  };
}

/** Quarters each triangle, keeping the surface round. */
function subdivide({ positions, triangles }: Surface, center: Vector3): Surface {
  const points = [...positions];
  const middles = new Map<string, number>();
  const middle = (a: number, b: number): number => {
    const key = a < b ? `${a} ${b}` : `${b} ${a}`;
    if (!middles.has(key)) {
      const [p, q] = [pointAt(positions, a).sub(center), pointAt(positions, b).sub(center)];
      middles.set(key, points.length / 3);
      points.push(
        ...p
          .clone()
          .add(q)
          .setLength((p.length() + q.length()) / 2)
          .add(center)
          .toArray(),
      );
    }
    return middles.get(key) ?? 0;
  };
  const finer: number[] = [];
  for (let t = 0; t < triangles.length; t += 3) {
    const [a = 0, b = 0, c = 0] = triangles.subarray(t, t + 3);
    const [ab, bc, ca] = [middle(a, b), middle(b, c), middle(c, a)];
    finer.push(a, ab, ca, b, bc, ab, c, ca, bc, ab, bc, ca);
  }
  return { positions: Float32Array.from(points), triangles: Uint32Array.from(finer) };
}

function helmetOf(
  { positionsMm, triangles }: HeadMesh,
  deviceToHead: number[],
  center: Vector3,
): Surface {
  const inMm = deviceToHead.map((value, i) => (i % 4 === 3 ? 1000 * value : value));
  const positions = transformed(
    positionsMm,
    new Matrix4().fromArray([...inMm, 0, 0, 0, 1]).transpose(),
  );
  return subdivide(
    subdivide({ positions, triangles: Uint32Array.from(triangles) }, center),
    center,
  );
}

export function anatomyOf(info: StudyInfo, geometry: Geometry, template: TemplateHead): Anatomy {
  const center = centerOf(geometry.positionsMm);
  const made = cortexOf(geometry, info.head === 'own' ? null : template, center);
  const inflated = made?.cortex.inflated;
  const isNeuromag = info.channels.filter((channel) => channel.type === 'grad').length > 150;
  return {
    sources: geometry.positionsMm,
    normals: geometry.normals,
    inflatedSources:
      made && inflated
        ? join(made.vertices.map((vertex) => inflated.subarray(3 * vertex, 3 * vertex + 3)))
        : null,
    cortex: made?.cortex ?? null,
    helmet: isNeuromag ? helmetOf(template.helmet, geometry.deviceToHead, center) : null,
    center,
  };
}

/** For a saved result, which keeps only some points of its source space. */
export function anatomyOfPoints(points: number[]): Anatomy {
  const sources = Float32Array.from(points);
  return {
    sources,
    normals: new Float32Array(points.length),
    inflatedSources: null,
    cortex: null,
    helmet: null,
    center: centerOf(sources),
  };
}

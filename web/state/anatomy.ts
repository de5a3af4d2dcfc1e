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
  /** How many of the triangles' corners are the left hemisphere's, which come first. */
  leftCorners: number;
  /** For each vertex, the atlas's name for it, on the template. */
  regionAt?: (vertex: number) => string;
}

export interface Anatomy {
  sources: Float32Array;
  normals: Float32Array;
  inflatedSources: Float32Array | null;
  /** The template's, where the source space has no mesh. Null leaves only points to draw. */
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

function joinMeshes(meshes: (Mesh | HeadMesh)[]): Surface & { leftCorners: number } {
  const triangles = new Uint32Array(meshes.reduce((sum, mesh) => sum + mesh.triangles.length, 0));
  let [firstVertex, firstCorner] = [0, 0];
  for (const mesh of meshes) {
    for (const vertex of mesh.triangles) triangles[firstCorner++] = vertex + firstVertex;
    firstVertex += mesh.positionsMm.length / 3;
  }
  const positions = join(meshes.map((mesh) => mesh.positionsMm));
  return { positions, triangles, leftCorners: meshes[0]?.triangles.length ?? 0 };
}

/** What the template knows of each vertex of its cortex. */
function templateDetails(
  template: TemplateHead,
  center: Vector3,
): Pick<Cortex, 'depth' | 'inflated' | 'regionAt'> {
  const { hemispheres, regions, regionNames } = template;
  return {
    depth: join(hemispheres.map((half) => half.sulcalDepth)),
    inflated: inflate(template, center),
    regionAt: (vertex) =>
      `${2 * vertex < regions.length ? 'left' : 'right'} ${regionNames[regions[vertex] ?? 0]}`,
  };
}

/** A cortex, and the vertex of each source on it. */
interface Drawn {
  cortex: Cortex;
  vertices: Iterable<number>;
}

function ownCortex({ parts }: Geometry, template: TemplateHead | null, center: Vector3): Drawn {
  const surface = joinMeshes(parts.flatMap((part): Mesh | [] => part.mesh ?? []));
  const owners = new Int32Array(surface.positions.length / 3).fill(-1);
  const vertices: number[] = [];
  let firstVertex = 0;
  for (const { mesh, vertices: own } of parts) {
    for (const vertex of own) {
      if (mesh) owners[firstVertex + vertex] = vertices.length;
      vertices.push(firstVertex + vertex);
    }
    firstVertex += (mesh?.positionsMm.length ?? 0) / 3;
  }
  spreadOwners(owners, surface.triangles);
  const details = template
    ? templateDetails(template, center)
    : { depth: new Float32Array(owners.length).fill(-0.3), inflated: null };
  return { cortex: { ...surface, ...details, owners }, vertices };
}

/** Points of the template, in the coordinates of a head that was registered to it. */
export function inHead(mniMm: ArrayLike<number>, headToMniMm: number[]): Float32Array {
  return transformed(
    mniMm,
    new Matrix4()
      .fromArray([...headToMniMm, 0, 0, 0, 1])
      .transpose()
      .invert(),
  );
}

function registeredCortex(
  template: TemplateHead,
  headToMniMm: number[],
  owners: Int32Array,
): Cortex {
  const surface = joinMeshes(template.hemispheres);
  const positions = inHead(surface.positions, headToMniMm);
  return { ...surface, ...templateDetails(template, centerOf(positions)), positions, owners };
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
  const { onTemplate } = geometry;
  const { cortex, vertices }: Drawn = onTemplate
    ? {
        cortex: registeredCortex(
          template,
          info.registration.headToMniMm,
          onTemplate.sourceOfVertex,
        ),
        vertices: onTemplate.vertexOfSource,
      }
    : ownCortex(geometry, info.head === 'own' ? null : template, center);
  const { inflated } = cortex;
  const isNeuromag = info.channels.filter((channel) => channel.type === 'grad').length > 150;
  return {
    sources: geometry.positionsMm,
    normals: geometry.normals,
    inflatedSources:
      inflated &&
      join([...vertices].map((vertex) => inflated.subarray(3 * vertex, 3 * vertex + 3))),
    cortex,
    helmet: isNeuromag ? helmetOf(template.helmet, geometry.deviceToHead, center) : null,
    center,
  };
}

/** For a saved result that has no registration, and keeps only some points of its source space. */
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

/** For a saved result with a registration. */
export function anatomyOfTemplate(template: TemplateHead, headToMniMm: number[]): Anatomy {
  const cortex = registeredCortex(template, headToMniMm, new Int32Array());
  return { ...anatomyOfPoints([...cortex.positions]), cortex };
}

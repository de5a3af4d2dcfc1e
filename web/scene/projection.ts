/** One orthographic camera, for the cortex in WebGL, the markers over it, and picking. */
import { OrthographicCamera, Vector3 } from 'three';
import { type Anatomy, pointAt } from '../state/anatomy.js';

export interface Pose {
  /** Degrees: 0 looks at the face, 90 at the right ear. */
  azimuth: number;
  elevation: number;
  zoom: number;
}

/** Pixels from the top left, and millimetres toward the viewer from the head's centre. */
export interface Spot {
  x: number;
  y: number;
  depth: number;
}

const CAMERA_DISTANCE_MM = 600;
const PICK_RADIUS_MM = 4;
const OUTWARD_PULL = 0.7;
const [MARK_REACH_PIXELS, TIE_PIXELS] = [24, 2];

export class Projection {
  readonly pixelsPerMm: number;
  readonly toward: Vector3;
  readonly #right: Vector3;
  readonly #up: Vector3;
  #spots: Spot[] | undefined;

  constructor(
    readonly anatomy: Anatomy,
    { azimuth, elevation, zoom }: Pose,
    readonly width: number,
    readonly height: number,
    /** 0 is folded, and 1 inflated. */
    readonly inflation: number,
    spanMm: number,
  ) {
    const [turn, tilt] = [(azimuth * Math.PI) / 180, (elevation * Math.PI) / 180];
    this.toward = new Vector3(
      Math.sin(turn) * Math.cos(tilt),
      Math.cos(turn) * Math.cos(tilt),
      Math.sin(tilt),
    );
    this.#right = new Vector3(-Math.cos(turn), Math.sin(turn), 0);
    this.#up = this.toward.clone().cross(this.#right);
    this.pixelsPerMm = (zoom * Math.min(width / 1.04, height)) / spanMm;
  }

  camera(): OrthographicCamera {
    const [x, y] = [this.width / 2 / this.pixelsPerMm, this.height / 2 / this.pixelsPerMm];
    const camera = new OrthographicCamera(-x, x, y, -y, 1, 2 * CAMERA_DISTANCE_MM);
    camera.position.copy(this.anatomy.center).addScaledVector(this.toward, CAMERA_DISTANCE_MM);
    camera.up.copy(this.#up);
    camera.lookAt(this.anatomy.center);
    return camera;
  }

  point(position: Vector3): Spot {
    const offset = position.clone().sub(this.anatomy.center);
    return {
      x: this.width / 2 + offset.dot(this.#right) * this.pixelsPerMm,
      y: this.height / 2 - offset.dot(this.#up) * this.pixelsPerMm,
      depth: offset.dot(this.toward),
    };
  }

  /** How far a unit vector goes to the right and downward. */
  direction(vector: number[]): [x: number, y: number] {
    const along = new Vector3().fromArray(vector);
    return [along.dot(this.#right), -along.dot(this.#up)];
  }

  source(index: number): Spot {
    const { sources, inflatedSources } = this.anatomy;
    const position = pointAt(sources, index);
    return this.point(
      inflatedSources && this.inflation > 0
        ? position.lerp(pointAt(inflatedSources, index), this.inflation)
        : position,
    );
  }

  /**
   * The source in view under a pixel: the nearest to the viewer among those close to it. A source
   * that is dragged `from` somewhere keeps about its depth instead, so it stays on its own side.
   */
  pick(x: number, y: number, from?: number): number | null {
    const reach = Math.max(PICK_RADIUS_MM, 8 / this.pixelsPerMm);
    const start = from === undefined ? undefined : this.source(from).depth;
    let best: number | null = null;
    let bestScore = -Infinity;
    this.#spots ??= Array.from({ length: this.anatomy.sources.length / 3 }, (_, i) =>
      this.source(i),
    );
    this.#spots.forEach(({ depth, ...spot }, index) => {
      const away = Math.sqrt((spot.x - x) ** 2 + (spot.y - y) ** 2) / this.pixelsPerMm;
      // The pull outward keeps a drag on the surface.
      const score =
        (start === undefined ? depth : OUTWARD_PULL * Math.abs(depth) - Math.abs(depth - start)) -
        4 * away;
      if (away <= reach && score > bestScore) [best, bestScore] = [index, score];
    });
    return best;
  }

  /** Of these marked sources, the one that is drawn nearest to a pixel. The earlier wins a near tie. */
  pickAmong(sources: number[], x: number, y: number): number | null {
    const gaps = sources.map((index) =>
      Math.hypot(this.source(index).x - x, this.source(index).y - y),
    );
    const least = Math.min(MARK_REACH_PIXELS, ...gaps);
    return sources.find((_, i) => (gaps[i] ?? Infinity) <= least + TIE_PIXELS) ?? null;
  }
}

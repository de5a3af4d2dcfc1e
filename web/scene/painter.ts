/** What draws the brain on a canvas. */
import type { Projection } from './projection.js';

/** A value from 0 to 1 for each source, in one colour. */
export interface Paint {
  values: Float32Array;
  colour: string;
  /** For some sources, a colour of their own. */
  colours?: Map<number, string>;
  /** The atlas's regions to tint, each with its colour. */
  regions?: Map<string, string>;
}

export type Side = 'left' | 'right';

export interface Frame {
  projection: Projection;
  paint: Paint | null;
  /** For each vertex of the helmet, from −1 to 1; null hides the helmet. */
  field: Float32Array | null;
  isDark: boolean;
  /** The one hemisphere to draw, so that its inner side can be seen. */
  only: Side | null;
}

export interface Painter {
  /** Whether drawing takes the processor from the solver, for want of a graphics card. */
  isSlow: boolean;
  draw(frame: Frame): void;
  dispose(): void;
}

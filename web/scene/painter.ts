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

export function channelsOf(colour: string): number[] {
  return [1, 3, 5].map((at) => Number.parseInt(colour.slice(at, at + 2), 16));
}

/** Without WebGL: the sources as discs, from back to front. */
export function flatPainter(canvas: HTMLCanvasElement): Painter {
  return {
    isSlow: true,
    draw({ projection, paint, isDark }) {
      const context = canvas.getContext('2d');
      if (!context) return;
      canvas.width = projection.width;
      canvas.height = projection.height;
      const spots = Array.from({ length: projection.anatomy.sources.length / 3 }, (_, index) => ({
        ...projection.source(index),
        index,
      }));
      const tint = channelsOf(paint?.colour ?? '#000000');
      for (const { x, y, depth, index } of spots
        .filter((spot) => spot.depth > -30)
        .sort((a, b) => a.depth - b.depth)) {
        const grey = (isDark ? 110 : 165) + 0.9 * depth;
        const share = paint?.values[index] ?? 0;
        context.fillStyle = `rgb(${tint.map((channel) => grey + (channel - grey) * share).join()})`;
        context.beginPath();
        context.arc(x, y, 2.2 * projection.pixelsPerMm, 0, 2 * Math.PI);
        context.fill();
      }
    },
    dispose: () => undefined,
  };
}

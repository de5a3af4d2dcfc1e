import { channelsOf } from '../ui/colours.js';
import type { Painter } from './painter.js';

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

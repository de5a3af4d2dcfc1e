/** The QUBO's couplings as a picture, whose rows switch candidates on and off. */
import type { JSX, TargetedMouseEvent } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import type { Qubo } from '../../shared/types.js';
import { ARROWS } from '../scene/camera.js';
import { INWARD, OUTWARD } from '../ui/colours.js';

interface MatrixProps {
  qubo: Qubo;
  /** The variable of each row. */
  order: number[];
  /** What the count penalty adds to every coupling. */
  shared: number;
  picks: number[];
  pointed: number | null;
  onPoint(variable: number | null): void;
  onToggle(variable: number): void;
}

function drawCouplings(
  canvas: HTMLCanvasElement,
  { couplings, dataTerms }: Qubo,
  order: number[],
  shared: number,
): void {
  const size = order.length;
  const largest = 2 * dataTerms.reduce((most, term) => Math.max(most, Math.abs(term)), 0);
  const image = new ImageData(size, size);
  for (const [row, i] of order.entries()) {
    for (const [column, j] of order.entries()) {
      const overlap = i === j ? 0 : (couplings[i * size + j] ?? 0) - shared;
      const at = 4 * (row * size + column);
      image.data.set(overlap > 0 ? OUTWARD : INWARD, at);
      image.data[at + 3] = 255 * Math.sqrt(Math.abs(overlap) / largest);
    }
  }
  Object.assign(canvas, { width: size, height: size }).getContext('2d')?.putImageData(image, 0, 0);
}

export function QuboMatrix({
  qubo,
  order,
  shared,
  picks,
  pointed,
  onPoint,
  onToggle,
}: MatrixProps): JSX.Element {
  const canvas = useRef<HTMLCanvasElement>(null);
  useEffect(() => {
    if (canvas.current) drawCouplings(canvas.current, qubo, order, shared);
  }, [qubo, order, shared]);
  const size = order.length;
  const variableAt = (row: number): number =>
    order[Math.min(size - 1, Math.max(0, Math.floor(row)))] ?? 0;
  const under = (event: TargetedMouseEvent<HTMLElement>): number => {
    const { top, height } = event.currentTarget.getBoundingClientRect();
    return variableAt(((event.clientY - top) / height) * size);
  };
  const cross = (variable: number): string =>
    `M0 ${order.indexOf(variable) + 0.5}H${size}M${order.indexOf(variable) + 0.5} 0V${size}`;
  return (
    <div class="matrix">
      <canvas ref={canvas} />
      <svg viewBox={`0 0 ${size} ${size}`} aria-hidden="true">
        <path class="picked" d={picks.map(cross).join('')} />
        {pointed !== null && <path class="pointed" d={cross(pointed)} />}
      </svg>
      <button
        type="button"
        aria-label="The matrix of couplings. Arrow keys choose a row, and Enter switches its candidate."
        onPointerMove={(event) => onPoint(under(event))}
        onPointerLeave={() => onPoint(null)}
        onClick={(event) =>
          onToggle(event.detail === 0 ? (pointed ?? variableAt(0)) : under(event))
        }
        onKeyDown={(event) => {
          const [across, down] = ARROWS[event.key] ?? [];
          if (across === undefined || down === undefined) return;
          event.preventDefault();
          onPoint(variableAt(order.indexOf(pointed ?? -1) + down + 10 * across));
        }}
      />
    </div>
  );
}

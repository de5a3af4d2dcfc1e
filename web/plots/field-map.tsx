/** The field over the head, seen from above with the nose up. */
import type { JSX } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import type { Channel } from '../../shared/types.js';
import { INWARD, OUTWARD } from '../ui/colours.js';
import { type Display, displayOf, smoother } from './field.js';

/** The field is found on a coarse grid, and its contours are drawn on a finer one. */
const GRID = 49;
const PIXELS = 240;
const LEVELS = 7;
const PICK_REACH = 0.07;

interface Layout {
  sensors: number[][];
  smooth(readings: number[]): Float32Array;
}

const layouts = new WeakMap<Display, Layout>();

/** The angle from the top of the head becomes the distance from the centre. */
function layoutOf(display: Display): Layout {
  const known = layouts.get(display);
  if (known) return known;
  const mean = (axis: number): number =>
    display.positions.reduce((sum, p) => sum + (p[axis] ?? 0), 0) / display.positions.length;
  const [cx, cy] = [mean(0), mean(1)];
  const flat = display.positions.map(([x = 0, y = 0, z = 0]) => {
    const across = Math.hypot(x - cx, y - cy) || 1;
    const angle = Math.atan2(across, z - 40);
    return [((x - cx) / across) * angle, (-(y - cy) / across) * angle];
  });
  const reach = Math.max(...flat.map((point) => Math.hypot(...point))) / 0.96;
  const sensors = flat.map((point) => point.map((value) => value / reach));
  const steps = Array.from({ length: GRID }, (_, i) => (2 * i) / (GRID - 1) - 1);
  const grid = Float32Array.from(steps.flatMap((y) => steps.flatMap((x) => [x, y])));
  const layout = { sensors, smooth: smoother(grid, sensors, 0.95 / Math.sqrt(sensors.length)) };
  layouts.set(display, layout);
  return layout;
}

function drawContours(canvas: HTMLCanvasElement, grid: Float32Array, limit: number): void {
  const pixels = new Uint8ClampedArray(4 * PIXELS * PIXELS);
  const step = (GRID - 1) / PIXELS;
  for (let row = 0; row < PIXELS; row++) {
    const top = Math.floor(row * step);
    const down = row * step - top;
    const margin = Math.floor(PIXELS / 2 - Math.sqrt((row + 0.5) * (PIXELS - row - 0.5)));
    for (let column = margin; column < PIXELS - margin; column++) {
      const left = Math.floor(column * step);
      const across = column * step - left;
      const corner = top * GRID + left;
      const above = (grid[corner] ?? 0) * (1 - across) + (grid[corner + 1] ?? 0) * across;
      const below =
        (grid[corner + GRID] ?? 0) * (1 - across) + (grid[corner + GRID + 1] ?? 0) * across;
      const value = above * (1 - down) + below * down;
      const colour = value > 0 ? OUTWARD : INWARD;
      const at = 4 * (row * PIXELS + column);
      for (let c = 0; c < 3; c++) pixels[at + c] = colour[c] ?? 0;
      pixels[at + 3] = (255 * Math.round((Math.abs(value) / limit) * LEVELS)) / LEVELS;
    }
  }
  const context = canvas.getContext('2d', { willReadFrequently: true });
  context?.putImageData(new ImageData(pixels, PIXELS), 0, 0);
}

interface FieldMapProps {
  channels: Channel[];
  /** Of the shown channels, and the size that gets full colour, in their unit. */
  readings: number[];
  limit: number;
  label: string;
  /** Places among the shown channels. */
  marked?: number[];
  onPoint?: (place: number | null) => void;
  onPick?: (place: number) => void;
}

export function FieldMap({
  channels,
  readings,
  limit,
  label,
  marked = [],
  onPoint,
  onPick,
}: FieldMapProps): JSX.Element {
  const canvas = useRef<HTMLCanvasElement>(null);
  const display = displayOf(channels);
  const { sensors, smooth } = layoutOf(display);
  useEffect(() => {
    if (canvas.current) drawContours(canvas.current, smooth(readings), limit || 1);
  }, [smooth, readings, limit]);
  const sensorAt = ({ clientX, clientY }: MouseEvent): number | null => {
    const { left = 0, top = 0, width = 1 } = canvas.current?.getBoundingClientRect() ?? {};
    const [x, y] = [(2 * (clientX - left)) / width - 1, (2 * (clientY - top)) / width - 1];
    const gaps = sensors.map(([across = 0, down = 0]) => Math.hypot(across - x, down - y));
    return Math.min(...gaps) < PICK_REACH ? gaps.indexOf(Math.min(...gaps)) : null;
  };
  // The traces offer the same choices to the keyboard.
  const gestures = onPick && {
    onPointerMove: (event: PointerEvent) => onPoint?.(sensorAt(event)),
    onPointerLeave: () => onPoint?.(null),
    onClick(event: MouseEvent) {
      const place = sensorAt(event);
      if (place !== null) onPick(place);
    },
  };
  const size = Number(limit.toPrecision(2));
  const swatch = (colour: number[], side: number): JSX.Element[] =>
    Array.from({ length: LEVELS }, (_, i) => (
      <rect
        key={i}
        x={side * (i + 0.5) * 6 - 3}
        y="109"
        width="6"
        height="8"
        fill={`rgb(${colour})`}
        opacity={(i + 1) / LEVELS}
      />
    ));
  return (
    <div class="field-map" role="img" aria-label={label} {...gestures}>
      <canvas ref={canvas} width={PIXELS} height={PIXELS} />
      <svg viewBox="-112 -112 224 236" aria-hidden="true">
        <path
          class="head-outline"
          d="M-11-99.4 0-110 11-99.4M-99-14c-11-2-11 30 0 28M99-14c11-2 11 30 0 28"
        />
        <circle class="head-outline" r="100" />
        <path
          class="sensor-dots"
          d={sensors
            .map(([x = 0, y = 0]) => `M${(100 * x).toFixed(1)} ${(100 * y).toFixed(1)}h0`)
            .join('')}
        />
        {marked.map((place) => (
          <circle
            key={place}
            class="marked"
            r="5"
            cx={100 * (sensors[place]?.[0] ?? 0)}
            cy={100 * (sensors[place]?.[1] ?? 0)}
          />
        ))}
        {swatch(INWARD, -1)}
        {swatch(OUTWARD, 1)}
        <text x="-47" y="118" text-anchor="end">
          −{size}
        </text>
        <text x="47" y="118">
          {size} {display.unit}
        </text>
      </svg>
    </div>
  );
}

/** Lines over evenly spaced samples. A canvas draws them, as hundreds must follow a drag. */
import { ticks } from 'd3-array';
import type { ComponentChildren, JSX } from 'preact';
import { useMemo, useRef } from 'preact/hooks';
import { isDark } from '../state/theme.js';
import { figureScale } from '../ui/figure-scale.js';
import { drawnAsSvg } from '../ui/save-image.js';
import { useRedraw } from '../ui/use-redraw.js';
import { useSize } from '../ui/use-size.js';

export interface Series {
  lines: ArrayLike<number>[];
  /** The text's colour if not given. */
  colour?: string;
  opacity?: number;
  width?: number;
  isDashed?: boolean;
}

/** Between the plot's values and its own pixels, and from a pointer to its values. */
export interface Scales {
  toX(value: number): number;
  toY(value: number): number;
  top: number;
  bottom: number;
  valuesAt(event: MouseEvent): { x: number; y: number };
}

export interface TracesProps {
  series: Series[];
  x: { first: number; step: number; label: string };
  /** `format` lets the values be logarithms. */
  y: {
    label: string;
    format?: (value: number) => string;
    wholeTicks?: boolean;
    ticks?: number[];
    range?: [low: number, high: number];
    room?: number;
  };
  label: string;
  /** Series whose range the axis takes, instead of its own. */
  sameScaleAs?: Series[];
  shaded?: [from: number, to: number] | undefined;
  cursor?: number | undefined;
  onScrub?: ((x: number) => void) | undefined;
  /** SVG over the lines, and HTML over all of it. */
  marks?: (scales: Scales) => ComponentChildren;
  cover?: (scales: Scales) => ComponentChildren;
}

const MARGIN = { left: 46, right: 12, top: 22, bottom: 34 };

const plain = (value: number): string => String(Number(value.toPrecision(6))).replace('-', '−');

function extentOf(series: Series[]): [number, number] {
  let [low, high] = [0, 0];
  for (const line of series.flatMap(({ lines }) => lines)) {
    for (let i = 0; i < line.length; i++) {
      const value = line[i] ?? 0;
      if (value < low) low = value;
      if (value > high) high = value;
    }
  }
  return low === high ? [-1, 1] : [low * 1.05, high * 1.05];
}

/** Where samples outnumber pixels, each column shows its least and greatest. */
function trace(
  context: Pick<CanvasPath, 'lineTo'>,
  line: ArrayLike<number>,
  toX: (i: number) => number,
  toY: (value: number) => number,
): void {
  const stride = Math.max(1, Math.floor(2 / (toX(1) - toX(0))));
  for (let i = 0; i < line.length; i += stride) {
    let low = line[i] ?? 0;
    let high = low;
    for (let j = i + 1; j < Math.min(i + stride, line.length); j++) {
      low = Math.min(low, line[j] ?? 0);
      high = Math.max(high, line[j] ?? 0);
    }
    if (stride <= 3) context.lineTo(toX(i), toY(-low > high ? low : high));
    else for (const value of [low, high]) context.lineTo(toX(i), toY(value));
  }
}

export function Traces({
  series,
  x,
  y,
  label,
  sameScaleAs = series,
  shaded,
  cursor,
  onScrub,
  marks,
  cover,
}: TracesProps): JSX.Element {
  const [box, size] = useSize<HTMLDivElement>();
  const scale = figureScale.value;
  const [width, height] = [size.width / scale, size.height / scale];
  const canvas = useRef<HTMLCanvasElement>(null);
  const steps = Math.max(1, ...series.map(({ lines }) => (lines[0]?.length ?? 0) - 1));
  const last = x.first + steps * x.step;
  const extent = useMemo(() => extentOf(sameScaleAs), [sameScaleAs]);
  const [low, high] = y.range ?? extent;
  const left = y.room ?? MARGIN.left;
  const [right, bottom] = [width - MARGIN.right, height - MARGIN.bottom];
  const toX = (value: number): number =>
    left + ((value - x.first) / (last - x.first)) * (right - left);
  const toY = (value: number): number =>
    bottom - ((value - low) / (high - low)) * (bottom - MARGIN.top);

  const ink = isDark.value ? '#e8ebf0' : '#1a1d23';
  const asPaths = ({
    lines,
    colour = ink,
    opacity = 1,
    width = 1.75,
    isDashed,
  }: Series): string => {
    const paths = lines.map((line) => {
      const points: string[] = [];
      const lineTo = (...point: number[]): unknown =>
        points.push(...point.map((it) => it.toFixed(1)));
      trace({ lineTo }, line, (i) => toX(x.first + i * x.step), toY);
      return `<path d="M${points.join(' ')}"/>`;
    });
    return `<g fill="none" stroke="${colour}" stroke-opacity="${opacity}" stroke-width="${width}" stroke-dasharray="${isDashed ? '4 3' : 'none'}">${paths.join('')}</g>`;
  };
  const draw = (): void => {
    // Kept off the graphics card, which is slow at many thin lines, and slower when emulated.
    const context = canvas.current?.getContext('2d', { willReadFrequently: true });
    if (!context || width === 0) return;
    const ratio = Math.min(devicePixelRatio, 2) * scale;
    context.canvas.width = width * ratio;
    context.canvas.height = height * ratio;
    context.scale(ratio, ratio);
    context.lineJoin = 'bevel';
    for (const { lines, colour, opacity = 1, width: lineWidth = 1.75, isDashed } of series) {
      Object.assign(context, {
        strokeStyle: colour ?? ink,
        globalAlpha: opacity,
        lineWidth,
      });
      context.setLineDash(isDashed ? [4, 3] : []);
      for (const line of lines) {
        context.beginPath();
        trace(context, line, (i) => toX(x.first + i * x.step), toY);
        context.stroke();
      }
    }
    drawnAsSvg.set(
      context.canvas,
      () => `<g transform="scale(${scale})">${series.map(asPaths).join('')}</g>`,
    );
  };
  useRedraw(draw, [width, height, isDark.value], [series]);

  const valuesAt = ({ clientX, clientY }: MouseEvent): { x: number; y: number } => {
    const corner = box.current?.getBoundingClientRect() ?? { left: 0, top: 0 };
    const across = ((clientX - corner.left) / scale - left) / (right - left);
    const up = (bottom - (clientY - corner.top) / scale) / (bottom - MARGIN.top);
    return {
      x: x.first + Math.min(1, Math.max(0, across)) * (last - x.first),
      y: low + up * (high - low),
    };
  };
  const scales = { toX, toY, top: MARGIN.top, bottom, valuesAt };
  const scrub = (event: PointerEvent): void => {
    if (event.buttons === 1) onScrub?.(valuesAt(event).x);
  };
  const yTicks =
    y.ticks ??
    ticks(low, high, Math.max(2, height / 50)).filter(
      (value) => !y.wholeTicks || Number.isInteger(value),
    );
  return (
    <div
      class={`traces${onScrub ? ' scrubbable' : ''}`}
      ref={box}
      onPointerDown={scrub}
      onPointerMove={scrub}
    >
      <canvas ref={canvas} />
      {width > 0 && (
        <svg viewBox={`0 0 ${width} ${height}`} role="img" aria-label={label}>
          {shaded && (
            <rect
              class="window"
              x={toX(shaded[0])}
              width={Math.max(1, toX(shaded[1]) - toX(shaded[0]))}
              y={MARGIN.top}
              height={bottom - MARGIN.top}
            />
          )}
          {yTicks.map((value) => (
            <g key={value} transform={`translate(0 ${toY(value)})`}>
              <line class="grid" x1={left} x2={right} />
              <text x={left - 6} y="4" text-anchor="end">
                {(y.format ?? plain)(value)}
              </text>
            </g>
          ))}
          {ticks(x.first, last, Math.max(2, width / 90)).map((value) => (
            <text
              key={value}
              x={toX(value)}
              y={bottom + 15}
              text-anchor={toX(value) > width - 16 ? 'end' : 'middle'}
            >
              {plain(value)}
            </text>
          ))}
          <text x="2" y="12">
            {y.label}
          </text>
          <text x={right} y={height - 3} text-anchor="end">
            {x.label}
          </text>
          {marks?.(scales)}
          {cursor !== undefined && (
            <line class="cursor" x1={toX(cursor)} x2={toX(cursor)} y1={MARGIN.top} y2={bottom} />
          )}
        </svg>
      )}
      {cover?.(scales)}
    </div>
  );
}

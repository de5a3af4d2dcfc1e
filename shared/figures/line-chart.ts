/** Lines over an estimate's time, with its window, as SVG. */
import { type Markup, markup } from '../formats/markup.js';
import { inMs } from '../formats/units.js';
import type { Estimate } from '../types.js';

export interface Line {
  values: Float32Array;
  /** Without one, it is one of many faint lines. */
  colour?: string;
}

const [WIDTH, HEIGHT, LEFT, TOP, BOTTOM] = [900, 210, 56, 24, 176];
const MOST_POINTS = 300;

/** A round step, of which the span holds at most this many. */
function stepFor(span: number, most: number): number {
  const power = 10 ** Math.floor(Math.log10(span / most));
  return power * ([1, 2, 5].find((step) => span / (step * power) <= most) ?? 10);
}

function ticksOver(low: number, high: number, most: number): number[] {
  const step = stepFor(high - low, most);
  const first = Math.ceil(low / step);
  const length = Math.floor(high / step) - first + 1;
  return Array.from({ length }, (_, i) => Number(((first + i) * step).toPrecision(6)));
}

export function lineChart(
  title: string,
  lines: Line[],
  { firstTime, sampleRate, window }: Estimate,
): Markup {
  const steps = Math.max(1, (lines[0]?.values.length ?? 0) - 1);
  const largest = (values: Float32Array): number =>
    values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  const reach = Math.max(...lines.map(({ values }) => largest(values))) || 1;
  const toX = (sample: number): number => Math.round(LEFT + (sample / steps) * (WIDTH - LEFT - 20));
  const toY = (value: number): number =>
    Math.round(5 * (TOP + BOTTOM - (value / reach) * (BOTTOM - TOP))) / 10;
  const stride = Math.ceil(steps / MOST_POINTS);
  const path = ({ values, colour }: Line): Markup => {
    const points = [...values.entries()].filter(([sample]) => sample % stride === 0);
    return markup`<path d="M${points.map(([sample, value]) => `${toX(sample)} ${toY(value)}`).join(' ')}" stroke="${colour ?? '#1a1d23'}" stroke-width="${colour ? 2 : 0.6}" opacity="${colour ? 1 : 0.3}"/>`;
  };
  return markup`<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${HEIGHT}" role="img" aria-label="${title}" font-size="13" fill="#59616e">
<text y="14" font-weight="600" fill="#1a1d23">${title}</text>
<rect x="${toX(window.first)}" width="${Math.max(1, toX(window.last) - toX(window.first))}" y="${TOP}" height="${BOTTOM - TOP}" fill="#e4effb"/>
${ticksOver(-reach, reach, 5).map((value) => markup`<text x="${LEFT - 6}" y="${toY(value) + 4}" text-anchor="end">${value}</text>`)}
${ticksOver(firstTime, firstTime + steps / sampleRate, 10).map((time) => markup`<text x="${toX((time - firstTime) * sampleRate)}" y="${BOTTOM + 15}" text-anchor="middle">${inMs(time)}</text>`)}
<text x="${WIDTH}" y="${HEIGHT - 3}" text-anchor="end">Time (ms); the window is shaded</text>
<g fill="none" stroke-linejoin="round">${lines.map(path)}</g></svg>`;
}

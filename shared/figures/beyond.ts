/** The figures of the experiments that the paper left for later, and of a changed setting. */
import * as Plot from '@observablehq/plot';
import { SOLVER_NAMES, type SolverRow } from '../experiments/solvers.js';
import type { Summary } from '../experiments/summary.js';
import { variantOf } from '../experiments/variants.js';
import type { Change } from '../experiments/what-if.js';
import { type Canvas, type Figure, frameOf } from './frame.js';
import { colourOf, sourceColour } from './palette.js';

export interface Move {
  method: string;
  from: number;
  to: number;
  low: number;
  high: number;
}

/** For each method, its mean error before and after some change. */
export function movesFigure(id: string, title: string, key: string, moves: Move[]): Figure {
  const y = ({ method }: Move): string => variantOf(method).label;
  const stroke = ({ method }: Move): string => colourOf(method);
  const draw = (canvas: Canvas): Element =>
    Plot.plot({
      ...frameOf(canvas),
      marginTop: 6,
      marginLeft: 110,
      height: 50 + 38 * moves.length,
      x: { label: 'Mean error (mm)', grid: true, zero: true, nice: true },
      y: { label: null, domain: moves.map(y), tickSize: 0 },
      marks: [
        Plot.ruleY(moves, { y, x1: 'from', x2: 'to', stroke, strokeDasharray: '2 3' }),
        Plot.ruleY(moves, {
          y,
          x1: 'low',
          x2: 'high',
          stroke,
          strokeWidth: 5,
          strokeOpacity: 0.35,
        }),
        Plot.dot(moves, { y, x: 'from', r: 5, stroke }),
        Plot.dot(moves, { y, x: 'to', r: 4, fill: stroke }),
        Plot.text(moves, { y, x: 'to', text: ({ to }) => to.toFixed(1), dy: -13 }),
      ],
    });
  return { id, title, key, draw };
}

export function tuningFigure({ tuning }: Summary): Figure {
  const moves = tuning.map(({ method, untuned_mm, tuned_mm: { value, low, high } }) => ({
    method,
    from: untuned_mm.value,
    to: value,
    low,
    high,
  }));
  return movesFigure(
    'tuning',
    'What tuning does for each method',
    "○ with the paper's settings. ● tuned, with its 95% interval.",
    moves,
  );
}

export function solverFigures({ solvers, hardware }: Summary): Figure[] {
  const names = Object.keys(SOLVER_NAMES);
  const stroke = ({ solver }: SolverRow): string => sourceColour(names.indexOf(solver));
  const key = `Blue: the paper's annealer. Orange: the fast one. Green: enumeration.`;
  const bySize = (
    id: 'chance' | 'work',
    title: string,
    y: Plot.ScaleOptions,
    more: string,
  ): Figure => ({
    id,
    title,
    key: `${key} ${more}`,
    draw: (canvas) =>
      Plot.plot({
        ...frameOf(canvas),
        height: 280,
        marginTop: 46,
        x: { type: 'log', label: 'Candidates', ticks: [50, 500], tickFormat: 'd', inset: 6 },
        y: { grid: true, ...y },
        fx: { label: null, tickFormat: (k: number) => `k = ${k}` },
        marks: [
          Plot.line(solvers, {
            fx: 'sources',
            x: 'candidates',
            y: (row) => row[id] ?? Number.NaN,
            z: 'solver',
            stroke,
            marker: 'dot',
          }),
        ],
      }),
  });
  const sizes = [...new Set(hardware.map(({ candidates }) => candidates))];
  const line = { x: 'coefficient_noise', z: 'candidates' };
  const colour = ({ candidates }: { candidates: number }): string =>
    sourceColour(3 + sizes.indexOf(candidates));
  const noisy: Figure = {
    id: 'hardware',
    title: 'Error when the coefficients are noisy',
    key: `Pink: ${sizes[0]} candidates. Yellow: ${sizes[1]}. Those are about what two generations of quantum annealer connect fully. The fast annealer solves each noisy QUBO. Bands: 95% intervals.`,
    draw: (canvas) =>
      Plot.plot({
        ...frameOf(canvas),
        height: 280,
        x: {
          type: 'point',
          label: 'Noise, as a share of the largest coefficient',
          tickFormat: (share: number) => `${Number((100 * share).toPrecision(2))}%`,
        },
        y: { label: 'Mean error (mm)', grid: true, zero: true },
        marks: [
          Plot.areaY(hardware, {
            ...line,
            y1: (row) => row.mean_mm.low,
            y2: (row) => row.mean_mm.high,
            fill: colour,
            fillOpacity: 0.16,
          }),
          Plot.line(hardware, {
            ...line,
            y: (row) => row.mean_mm.value,
            stroke: colour,
            marker: 'dot',
          }),
        ],
      }),
  };
  return [
    bySize(
      'chance',
      'The chance that one read finds the lowest energy',
      { label: 'Chance (%)', percent: true, domain: [0, 100] },
      'The lowest is that of any solver. Enumeration tries only sets of k, and is left out where they are too many. Many weak candidates make the count penalty small, and the lowest state then has more than k.',
    ),
    bySize(
      'work',
      'The work for a 99% chance of it',
      { label: 'Energy changes evaluated', type: 'log' },
      'A gap means that no read got there.',
    ),
    noisy,
  ];
}

export function sweepFigure(setting: string, steps: (Change & { value: number })[]): Figure {
  const stroke = ({ method }: Change): string => colourOf(method);
  const line = { x: 'value', z: 'method' };
  const last = steps.filter(({ value }) => value === steps.at(-1)?.value);
  const draw = (canvas: Canvas): Element =>
    Plot.plot({
      ...frameOf(canvas),
      height: 340,
      marginRight: 90,
      x: { type: 'point', label: setting, tickFormat: String, padding: 0.1 },
      y: { label: 'Mean error (mm)', grid: true, zero: true },
      marks: [
        Plot.ruleY(last, { y: 'unchanged_mm', stroke, strokeDasharray: '3 3' }),
        Plot.areaY(steps, {
          ...line,
          y1: (it) => it.unchanged_mm + it.difference_mm.low,
          y2: (it) => it.unchanged_mm + it.difference_mm.high,
          fill: stroke,
          fillOpacity: 0.16,
        }),
        Plot.line(steps, { ...line, y: 'changed_mm', stroke, strokeWidth: 2, marker: 'dot' }),
        Plot.text(last, {
          y: 'changed_mm',
          text: ({ method }) => variantOf(method).label,
          frameAnchor: 'right',
          textAnchor: 'start',
          dx: 6,
        }),
      ],
    });
  return {
    id: 'sweep',
    title: `Error against ${setting}`,
    key: 'Dashed: the unchanged run, on the same trials. Bands: 95% intervals of the difference from it.',
    draw,
  };
}

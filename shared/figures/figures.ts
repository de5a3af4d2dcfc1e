/** The figures of each experiment, drawn alike for the page and for `--out`. */
import * as Plot from '@observablehq/plot';
import { PAPER_COVERAGE } from '../experiments/paper.js';
import { conditionKey } from '../experiments/plan.js';
import type { TrialRecord } from '../experiments/records.js';
import type { Row, Summary } from '../experiments/summary.js';
import { variantOf } from '../experiments/variants.js';
import { solverFigures, tuningFigure } from './beyond.js';
import { drawBoxes, type Lane } from './boxes.js';
import { type Canvas, type Figure, frameOf } from './frame.js';
import { colourOf, PAPER_COLOUR } from './palette.js';

const BOX_KEY = 'Box: quartiles and median. ◆ mean with its 95% interval.';
const PAPER_KEY = " In grey, the paper's: ◇ mean, ● median, — quartiles.";

function boxFigure(id: string, title: string, lanes: Lane[]): Figure {
  const key = BOX_KEY + (lanes.some((lane) => lane.paper) ? PAPER_KEY : '');
  return { id, title, key, draw: (canvas) => drawBoxes(lanes, canvas) };
}

function methodLanes(
  { rows }: Summary,
  records: readonly TrialRecord[],
  group?: (row: Row) => string,
): Lane[] {
  return rows.map((row) => ({
    label: variantOf(row.method).label,
    group: group?.(row),
    colour: colourOf(row.method),
    records: records.filter(
      (record) => record.method === row.method && conditionKey(record) === conditionKey(row),
    ),
    mean: { value: row.mean_mm, low: row.intervals.mean_mm[0], high: row.intervals.mean_mm[1] },
    paper: row.paper,
  }));
}

function overallLanes({ overall }: Summary, records: readonly TrialRecord[]): Lane[] {
  return overall.map(({ method, mean_mm, intervals }) => ({
    label: variantOf(method).label,
    colour: colourOf(method),
    // By trial, so that the points which are drawn come from every kind.
    records: records.filter((record) => record.method === method).sort((a, b) => a.trial - b.trial),
    mean: { value: mean_mm, low: intervals.mean_mm[0], high: intervals.mean_mm[1] },
    paper: null,
  }));
}

function coverageLanes(summary: Summary, records: readonly TrialRecord[]): Lane[] {
  const isPapers = summary.rows.some((row) => row.paper);
  return summary.coverage.toReversed().map(({ coverage, mean_mm }) => ({
    label: `${Math.round(100 * coverage)}% covered`,
    colour: colourOf('qubo'),
    records: records.filter((record) => record.method === 'qubo' && record.coverage === coverage),
    mean: mean_mm,
    paper: (isPapers && PAPER_COVERAGE.find((group) => group.coverage === coverage)) || null,
  }));
}

function noiseCurves({ rows }: Summary): Figure {
  const line = { x: 'nave', z: 'method', stroke: (row: Row) => colourOf(row.method) };
  const last = rows
    .filter((row) => row.nave === rows.at(-1)?.nave)
    .toSorted((a, b) => a.mean_mm - b.mean_mm);
  // Labels are pushed apart where curves end close together.
  const gap = 0.055 * Math.max(...rows.map((row) => row.intervals.mean_mm[1]));
  let floor = -Infinity;
  const labels = last.map((row) => {
    floor = Math.max(row.mean_mm, floor + gap);
    return { ...row, at: floor };
  });
  const draw = (canvas: Canvas): Element =>
    Plot.plot({
      ...frameOf(canvas),
      height: 320,
      marginRight: 84,
      marginTop: 26,
      x: {
        type: 'log',
        label: 'Averaged epochs, nave',
        ticks: [...new Set(rows.map((row) => row.nave))],
        tickFormat: 'd',
        inset: 8,
      },
      y: { label: 'Mean error (mm)', grid: true, zero: true },
      marks: [
        Plot.areaY(rows, {
          x: 'nave',
          z: 'method',
          y1: (row) => row.intervals.mean_mm[0],
          y2: (row) => row.intervals.mean_mm[1],
          fill: line.stroke,
          fillOpacity: 0.16,
        }),
        Plot.line(rows, { ...line, y: 'mean_mm', strokeWidth: 2, marker: 'dot' }),
        Plot.dot(rows, {
          ...line,
          y: (row) => row.paper?.mean_mm ?? Number.NaN,
          symbol: 'diamond2',
          r: 5,
        }),
        Plot.text(labels, {
          x: 'nave',
          y: 'at',
          text: (row) => variantOf(row.method).label,
          textAnchor: 'start',
          dx: 12,
        }),
      ],
    });
  return {
    id: 'noise-means',
    title: 'Mean error against noise',
    key: "Bands: 95% intervals. ◇ the paper's means.",
    draw,
  };
}

function countHistogram(row: Row): Figure {
  const bars = [
    ...row.counts.map((share, count) => ({
      count,
      share,
      side: -0.36,
      colour: colourOf(row.method),
    })),
    ...(row.paper?.counts ?? []).map((share, count) => ({
      count,
      share,
      side: 0.02,
      colour: PAPER_COLOUR,
    })),
  ].filter(({ share }) => share > 0);
  const counts = [...new Set(bars.map(({ count }) => count))];
  const draw = (canvas: Canvas): Element =>
    Plot.plot({
      ...frameOf(canvas),
      height: 220,
      x: { label: 'Sources selected', ticks: counts, tickFormat: 'd', inset: 10 },
      y: { label: 'Trials (%)', percent: true, grid: true, domain: [0, 100] },
      marks: [
        Plot.rectY(bars, {
          x1: (bar) => bar.count + bar.side,
          x2: (bar) => bar.count + bar.side + 0.34,
          y2: 'share',
          y1: 0,
          fill: 'colour',
        }),
        Plot.text(bars, {
          x: (bar) => bar.count + bar.side + 0.17,
          y: 'share',
          text: (bar) => Math.round(100 * bar.share),
          dy: -8,
        }),
        Plot.ruleY([0]),
      ],
    });
  return {
    id: 'counts',
    title: 'How many sources no-k selects',
    key: "In colour, this run. In grey, the paper's.",
    draw,
  };
}

export function figuresOf(summary: Summary, records: readonly TrialRecord[]): Figure[] {
  if (summary.rows.length === 0) return [];
  const errors = (title: string, group?: (row: Row) => string): Figure =>
    boxFigure('errors', title, methodLanes(summary, records, group));
  switch (summary.experiment) {
    case 'main': {
      const coverage = boxFigure(
        'coverage',
        "QUBO's error by candidate coverage",
        coverageLanes(summary, records),
      );
      return [errors('Error of each method'), ...(summary.coverage.length > 0 ? [coverage] : [])];
    }
    case 'noise':
      return [
        noiseCurves(summary),
        errors('Error at each noise level', (row) => `nave ${row.nave}`),
      ];
    case 'source-count':
      return [
        errors(
          'Error by number of sources',
          (row) => `${row.sources} source${row.sources === 1 ? '' : 's'}`,
        ),
      ];
    case 'cardinality':
      return [
        errors('Error of each variant'),
        ...summary.rows.filter((row) => row.method === 'no-k').map(countHistogram),
      ];
    case 'mismatch':
      return [errors('What each step buys when the head model is wrong')];
    case 'tuned':
      return [tuningFigure(summary)];
    case 'solvers':
      return solverFigures(summary);
    case 'recorded':
      return [
        boxFigure(
          'overall',
          'Error of each method on recorded noise',
          overallLanes(summary, records),
        ),
        errors('Error in each kind of recorded trial', (row) => `${row.kind}`),
      ];
  }
}

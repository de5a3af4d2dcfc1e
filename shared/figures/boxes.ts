/** Box plots with every trial as a point, our mean with its interval, and the paper's figures. */
import * as Plot from '@observablehq/plot';
import type { PaperFigures } from '../experiments/paper.js';
import type { TrialRecord } from '../experiments/records.js';
import type { Interval } from '../types.js';
import { type Canvas, frameOf } from './frame.js';
import { PAPER_COLOUR } from './palette.js';

export interface Lane {
  label: string;
  /** Lanes of one group stand together under this heading. */
  group?: string | undefined;
  colour: string;
  records: TrialRecord[];
  mean: Interval;
  paper: PaperFigures | null;
}

/** More points than this in a lane add ink and no information. */
const MOST_POINTS = 300;
const PAPER_OFFSET = 0.39;

export function drawBoxes(given: Lane[], canvas: Canvas): Element {
  const { onPick } = canvas;
  let next = 0;
  const lanes = given.map((lane, i) => {
    const heading = lane.group === given[i - 1]?.group ? undefined : lane.group;
    next += heading ? 1.9 : 1;
    return { ...lane, heading, y: next };
  });
  const trials = lanes.flatMap(({ records, y, colour }) =>
    records.map((record) => ({ record, x: record.errorMm, y, colour })),
  );
  const points = lanes.flatMap(({ y }) =>
    trials.filter((point) => point.y === y).slice(0, MOST_POINTS),
  );
  const published = lanes.flatMap(({ paper, y }) =>
    paper ? { ...paper, y: y + PAPER_OFFSET } : [],
  );
  const quartiles = (x: Plot.Reducer, x2?: Plot.Reducer): Plot.RectOptions =>
    Plot.groupZ(
      { ...(x2 ? { x1: x, x2 } : { x }), y1: 'first', y2: 'first' },
      { x: 'x', z: 'y', y1: ({ y }) => y - 0.25, y2: ({ y }) => y + 0.25, stroke: 'colour' },
    );
  const pickable: Plot.RenderFunction = (index, scales, values, dimensions, context, draw) => {
    const group = draw?.(index, scales, values, dimensions, context) ?? null;
    for (const [i, dot] of onPick ? [...(group?.children ?? [])].entries() : []) {
      const point = points[index[i] ?? -1];
      dot.classList.add('trial-point');
      dot.addEventListener('click', () => point && onPick?.(point.record));
    }
    return group;
  };
  const marginLeft = 22 + 6.4 * Math.max(8, ...lanes.map(({ label }) => label.length));
  const beneath = { pointerEvents: 'none' };

  return Plot.plot({
    ...frameOf(canvas),
    height: 56 + (next + 0.2) * (lanes.length > 8 ? 30 : 44),
    marginLeft,
    marginTop: 6,
    x: { label: 'Localization error (mm)', grid: true, zero: true, nice: true, inset: 8 },
    y: { domain: [next + 0.65, 0.45], axis: null },
    marks: [
      Plot.text(lanes, { y: 'y', text: 'label', frameAnchor: 'left', textAnchor: 'end', dx: -6 }),
      Plot.text(
        lanes.filter(({ heading }) => heading),
        {
          y: ({ y }) => y - 0.8,
          text: 'heading',
          frameAnchor: 'left',
          dx: 2 - marginLeft,
          fontWeight: 650,
        },
      ),
      Plot.rect(trials, {
        ...quartiles('p25', 'p75'),
        fill: 'currentColor',
        fillOpacity: 0.04,
        strokeWidth: 1.25,
      }),
      Plot.dot(points, {
        x: 'x',
        // The golden ratio spreads the trials evenly, and each keeps its place as more arrive.
        y: ({ y, record }) => y + 0.42 * (((record.trial * 0.618034) % 1) - 0.5),
        r: 2.6,
        fill: 'colour',
        fillOpacity: 0.5,
        title: ({ record, x }) => `Trial ${record.trial}: ${x.toFixed(1)} mm`,
        render: pickable,
      }),
      Plot.ruleX(trials, { ...quartiles('median'), strokeWidth: 3, ...beneath }),
      Plot.ruleY(lanes, {
        y: 'y',
        x1: ({ mean }) => mean.low,
        x2: ({ mean }) => mean.high,
        strokeWidth: 1.5,
        ...beneath,
      }),
      Plot.dot(lanes, {
        y: 'y',
        x: ({ mean }) => mean.value,
        symbol: 'diamond2',
        r: 4.5,
        fill: 'currentColor',
        ...beneath,
      }),
      Plot.ruleY(
        published.filter(({ iqr_mm }) => iqr_mm),
        {
          y: 'y',
          x1: (paper) => paper.iqr_mm[0],
          x2: (paper) => paper.iqr_mm[1],
          stroke: PAPER_COLOUR,
          strokeWidth: 2,
        },
      ),
      Plot.dot(published, {
        y: 'y',
        x: (paper) => paper.median_mm ?? Number.NaN,
        r: 2.8,
        fill: PAPER_COLOUR,
      }),
      Plot.dot(published, {
        y: 'y',
        x: (paper) => paper.mean_mm ?? Number.NaN,
        symbol: 'diamond2',
        r: 4,
        stroke: PAPER_COLOUR,
      }),
    ],
  });
}

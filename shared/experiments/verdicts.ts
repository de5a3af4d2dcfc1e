/**
 * Two verdicts on a claim. Its direction holds if every interval lies within its bounds, and does
 * not hold if one lies wholly outside; anything else is too close to say. Its figures are reproduced
 * if each differs from the paper's by no more than chance allows.
 */
import { inPercent, inTenths } from '../formats/units.js';
import type { Interval } from '../types.js';
import { type Agreement, gapOf } from './agreement.js';
import type { Row } from './summary.js';
import { variantOf } from './variants.js';

export type Verdict = 'holds' | 'does not hold' | 'too close to say';

export interface Claim {
  claim: string;
  /** On its direction. */
  verdict: Verdict;
  /** The comparison that decided it. */
  evidence: Interval & { what: string; unit: 'mm' | 'share' };
  /** Null where the paper gives no figure for it. */
  figure_verdict: 'reproduced' | 'not reproduced' | 'too close to say' | null;
  /** The figure that is furthest from the paper's. */
  figure: Agreement | null;
  /** Why the run says nothing in the claim's favour, if so. */
  degenerate: string | null;
}

export interface Check {
  what: string;
  unit: 'mm' | 'share';
  interval: Interval | null;
  bounds: [low: number, high: number];
  /** What it compares, and the paper's figures for those. */
  rows: Row[];
  figures: Agreement[];
}

/** Fewer trials give a bootstrap too little to resample. */
const FEWEST_TRIALS = 10;
/** A method that finds nothing this often is not the one that the claim is about. */
const MOST_EMPTY = 0.25;
const UNDECIDED = 'too close to say';

interface Weighed {
  evidence: Claim['evidence'];
  /** How far the interval is inside its bounds, and whether it misses them altogether. */
  margin: number;
  fails: boolean;
}

function weigh({
  interval,
  bounds: [low, high],
  what,
  unit,
}: Check & { interval: Interval }): Weighed {
  return {
    evidence: { ...interval, what, unit },
    margin: Math.min(interval.low - low, high - interval.high),
    fails: interval.high < low || interval.low > high,
  };
}

/** None if one of its methods or conditions was not run. */
export function judge(claim: string, checks: Check[]): Claim[] {
  const weighed = checks.flatMap(({ interval, ...check }) =>
    interval ? weigh({ ...check, interval }) : [],
  );
  const [weakest] = weighed.toSorted(
    (a, b) => Number(b.fails) - Number(a.fails) || a.margin - b.margin,
  );
  if (!weakest || weighed.length < checks.length) return [];
  const rows = checks.flatMap((check) => check.rows);
  const isEnough = rows.every(({ trials }) => trials >= FEWEST_TRIALS);
  const empty = rows.find(({ counts, sources }) => sources > 0 && (counts[0] ?? 0) >= MOST_EMPTY);
  const degenerate = empty
    ? `${variantOf(empty.method).label} finds nothing in ${inPercent(empty.counts[0] ?? 0)} of its trials.`
    : null;
  const [figure = null] = checks
    .flatMap((check) => check.figures)
    .sort((a, b) => gapOf(b) - gapOf(a));

  const canHold = isEnough && !degenerate;
  let verdict: Verdict = canHold && weakest.margin >= 0 ? 'holds' : UNDECIDED;
  if (isEnough && weakest.fails) verdict = 'does not hold';
  let figure_verdict: Claim['figure_verdict'] = figure && (canHold ? 'reproduced' : UNDECIDED);
  if (isEnough && figure && gapOf(figure) > 1) figure_verdict = 'not reproduced';
  return [{ claim, verdict, evidence: weakest.evidence, figure_verdict, figure, degenerate }];
}

export const inUnit = (value: number, unit: 'mm' | 'share'): string =>
  (unit === 'mm' ? `${inTenths(value)} mm` : inPercent(value)).replace('-', '−');

/** With all the digits that the paper gives. */
export const paperFigure = ({ paper, unit }: Agreement): string =>
  unit === 'mm' ? `${paper} mm` : `${Number((100 * paper).toFixed(1))}%`;

/** Each verdict as it is shown, with its grounds. */
export function describeClaim({
  verdict,
  evidence,
  figure_verdict,
  figure,
  degenerate,
}: Claim): [verdict: string, grounds: string][] {
  const { what, unit, value, low, high } = evidence;
  const shown = (given: string): string =>
    degenerate && given === UNDECIDED ? 'degenerate run' : given;
  return [
    [
      shown(verdict),
      degenerate ??
        `${what}: ${inUnit(value, unit)} (${inUnit(low, unit)} to ${inUnit(high, unit)})`,
    ],
    figure && figure_verdict
      ? [
          shown(figure_verdict),
          `${figure.what}: ${inUnit(figure.ours, figure.unit)}, and the paper's ${paperFigure(figure)}`,
        ]
      : ['no figure', ''],
  ];
}

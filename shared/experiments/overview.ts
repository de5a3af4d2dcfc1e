/** The stored runs on one screen: what reproduces, what does not, and why. */
import { inPercent, inTenths } from '../formats/units.js';
import { type Agreement, agreementOf, gapOf, type Measured } from './agreement.js';
import { DESIGNS, type ExperimentName, PAPER_EXPERIMENTS, type Reading } from './designs.js';
import type { Row, Summary } from './summary.js';
import { type Claim, describeClaim, inUnit, paperFigure } from './verdicts.js';

interface Point {
  lead: string;
  text: string;
}

export interface Overview {
  headline: string;
  origin: string;
  parts: { title: string; points: Point[] }[];
}

/** A figure of the paper, and what is known of the cause if ours differs. */
type Finding = [lead: string, figure: Agreement, why?: string];

function findingsOf(summaries: Summary[]): Finding[] {
  const figure = (
    experiment: ExperimentName,
    method: string,
    measured: Measured,
    { reading = 'written', nave = 30 }: { reading?: Reading; nave?: number } = {},
  ): Agreement => {
    const { rows = [] } =
      summaries.find((it) => it.experiment === experiment && it.reading === reading) ?? {};
    const row = rows.find((it) => it.method === method && it.nave === nave) as Row;
    return agreementOf(row, measured)[0] as Agreement;
  };
  const closest = (experiment: ExperimentName, method: string, measured: Measured): string => {
    const { ours, unit } = figure(experiment, method, measured, { reading: 'closest' });
    return inUnit(ours, unit);
  };
  const tuned = (method: string): Row =>
    summaries
      .find((it) => it.experiment === 'tuned')
      ?.rows.find((it) => it.method === method) as Row;
  return [
    ["QUBO's mean error", figure('main', 'qubo', 'mean_mm')],
    ['Sources that QUBO finds within 10 mm', figure('main', 'qubo', 'hit10')],
    ["QUBO's error in heavy noise", figure('noise', 'qubo', 'mean_mm', { nave: 5 })],
    ["Soft-k's error", figure('cardinality', 'soft-k', 'mean_mm')],
    ["MNE's error", figure('main', 'mne', 'mean_mm')],
    ["dSPM's error", figure('main', 'dspm', 'mean_mm')],
    ["MxNE's error", figure('main', 'mxne', 'mean_mm')],
    [
      "LCMV's error",
      figure('main', 'lcmv', 'mean_mm'),
      `A short window cannot give a covariance of 306 sensors. With more regularization it errs by ${inTenths(tuned('lcmv').mean_mm)} mm.`,
    ],
    [
      "No-k's right counts",
      figure('cardinality', 'no-k', 'right_count'),
      `At the stated penalty a source costs more than it explains. About a tenth of it gives ${closest('cardinality', 'no-k', 'right_count')}.`,
    ],
    [
      "RAP-MUSIC's hits",
      figure('main', 'rap-music', 'hit10'),
      `A longer window and more noise give ${closest('main', 'rap-music', 'hit10')}.`,
    ],
    [
      "RAP-MUSIC's error in little noise",
      figure('noise', 'rap-music', 'mean_mm', { nave: 100 }),
      'Part of the cause is a source that peaks outside the window.',
    ],
    [
      "MxNE's right counts",
      figure('main', 'mxne', 'right_count'),
      `Its stated penalty silences the weaker source. A lower one gives ${inPercent(tuned('mxne').counts[2] ?? 0)}.`,
    ],
  ];
}

function paperClaims(summaries: Summary[], reading: Reading): Claim[] {
  return summaries
    .filter((it) => PAPER_EXPERIMENTS.includes(it.experiment) && it.reading === reading)
    .flatMap((it) => it.claims);
}

function tally(summaries: Summary[], reading: Reading): string {
  const claims = paperClaims(summaries, reading);
  const count = (verdict: string): number =>
    claims.filter((it) => [it.verdict, it.figure_verdict as string].includes(verdict)).length;
  const [holding, failing] = [count('holds'), count('does not hold')];
  return `${holding} of ${claims.length} claims hold, ${failing} do${failing === 1 ? 'es' : ''} not, and ${claims.length - holding - failing} cannot be decided. The figures behind ${count('reproduced')} are reproduced.`;
}

export function overviewOf(summaries: Summary[], origin: string): Overview {
  const findings = findingsOf(summaries);
  const points = (isReproduced: boolean): Point[] =>
    findings
      .filter(([, figure]) => gapOf(figure) <= 1 === isReproduced)
      .map(([lead, figure, why = '']) => ({
        lead: `${lead}:`,
        text: `${inUnit(figure.ours, figure.unit)} (paper ${paperFigure(figure)}). ${isReproduced ? '' : why}`.trim(),
      }));
  const beyond = summaries.flatMap(({ experiment, conclusion }): Point | [] =>
    conclusion ? { lead: `${DESIGNS[experiment].title}.`, text: conclusion } : [],
  );
  const main = summaries.find((it) => it.experiment === 'main')?.claims[0];
  return {
    headline: `The main claim, that QUBO has the lowest mean error, ${main?.verdict === 'too close to say' ? 'is undecided' : main?.verdict}. In all, ${tally(summaries, 'written')}`,
    origin,
    parts: [
      {
        title: 'What reproduces',
        points: [
          ...points(true),
          { lead: 'By the closest reading, a guess,', text: tally(summaries, 'closest') },
        ],
      },
      { title: 'What does not, and why', points: points(false) },
      { title: 'Beyond the paper', points: beyond },
    ],
  };
}

export function overviewMarkdown(
  { headline, origin, parts }: Overview,
  summaries: Summary[],
): string {
  const lists = parts.map(
    ({ title, points }) =>
      `### ${title}\n\n${points.map(({ lead, text }) => `- **${lead}** ${text}\n`).join('')}`,
  );
  const closest = paperClaims(summaries, 'closest');
  const rows = paperClaims(summaries, 'written').map((claim, i) => {
    const cells = [claim, closest[i] ?? claim].map((it) =>
      describeClaim(it)
        .map(([verdict]) => verdict)
        .join('; '),
    );
    return `| ${claim.claim} | ${cells.join(' | ')} |\n`;
  });
  const table = `### Every claim\n\nEach cell gives the direction, and then the figure.\n\n| claim | as written | closest reading |\n| --- | --- | --- |\n${rows.join('')}`;
  return [`${origin} ${headline}\n`, ...lists, table].join('\n');
}

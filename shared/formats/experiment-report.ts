/** Experiments as one HTML file, with every verdict, figure, setting and seed. */
import { CLOSEST_TEXT, DESIGNS } from '../experiments/designs.js';
import type { Overview } from '../experiments/overview.js';
import type { TrialRecord } from '../experiments/records.js';
import type { Row, Summary } from '../experiments/summary.js';
import { describeClaim } from '../experiments/verdicts.js';
import { figuresOf } from '../figures/figures.js';
import type { Figure } from '../figures/frame.js';
import { svgText } from '../figures/standalone.js';
import { PAPER } from './citations.js';
import { provenance } from './experiment.js';
import { htmlPage, htmlTable, Markup, markup } from './markup.js';
import { inPercent, inTenths } from './units.js';

export interface ReportedRun {
  summary: Summary;
  records: readonly TrialRecord[];
  /** Whether it was stored or computed, in a sentence. */
  origin?: string;
  /** Beside the experiment's own. */
  figures?: Figure[];
}

const WIDTH = 860;
const TONES: Record<string, string> = {
  holds: 'good',
  reproduced: 'good',
  'does not hold': 'bad',
  'not reproduced': 'bad',
};

function cellsOf(row: Row): (string | number)[] {
  const beside = (
    key: 'mean_mm' | 'median_mm' | 'hit10' | 'hit20',
    format: (value: number) => string,
  ): string =>
    format(row[key]) + (row.paper?.[key] === undefined ? '' : ` (paper ${format(row.paper[key])})`);
  return [
    row.method,
    row.kind ?? row.sources,
    row.nave,
    row.trials,
    beside('mean_mm', inTenths),
    row.intervals.mean_mm.map(inTenths).join(' to '),
    beside('median_mm', inTenths),
    beside('hit10', inPercent),
    beside('hit20', inPercent),
  ];
}

function seedsOf(records: readonly TrialRecord[]): string {
  const seeds = new Set(records.map(({ seed }) => seed));
  const [firsts, lasts] = [-1, 1].map((step) =>
    [...seeds].filter((seed) => !seeds.has(seed + step)).sort((a, b) => a - b),
  );
  return firsts?.map((first, i) => `${first} to ${lasts?.[i]}`).join(', ') ?? '';
}

function section(
  { summary, records, origin, figures = [] }: ReportedRun,
  document: Document,
): Markup {
  const { title, about } = DESIGNS[summary.experiment];
  const verdicts = summary.claims.map((claim) => [
    claim.claim,
    ...describeClaim(claim).map(
      ([verdict, grounds]) =>
        markup`<b class="${TONES[verdict]}">${verdict}</b><div class="note">${grounds}</div>`,
    ),
  ]);
  const drawn = [...figuresOf(summary, records), ...figures].map(
    ({ title: name, key, draw }) =>
      markup`<figure><b>${name}</b>${new Markup(svgText(draw({ document, width: WIDTH })))}<figcaption>${key}</figcaption></figure>`,
  );
  const { settings, conditions, tuning } = summary;
  return markup`<h2>${title}</h2><p>${about} ${summary.reading === 'closest' && CLOSEST_TEXT}</p>
<p class="note">${origin} ${provenance(summary)}</p>
${summary.conclusion !== null && markup`<p class="lead">${summary.conclusion}</p>`}
${verdicts.length > 0 && htmlTable(['Claim', 'Direction', "The paper's figure"], verdicts)}
${drawn}
${summary.rows.length > 0 && htmlTable(['Method', 'Sources', 'Averages', 'Trials', 'Mean (mm)', 'Its 95% interval', 'Median (mm)', 'Hit@10', 'Hit@20'], summary.rows.map(cellsOf))}
<p>Seeds: ${seedsOf(records)}.</p>
<details><summary>Every setting</summary><pre>${JSON.stringify({ settings, conditions, ...(tuning.length > 0 && { tuning }) }, null, 1)}</pre></details>`;
}

export function experimentReport(
  runs: ReportedRun[],
  document: Document,
  overview?: Overview,
): string {
  const parts = overview?.parts.map(
    ({ title, points }) =>
      markup`<h3>${title}</h3><ul>${points.map(({ lead, text }) => markup`<li><b>${lead}</b> ${text}</li>`)}</ul>`,
  );
  return htmlPage(
    'A replication of Ryou & Kim (2026)',
    markup`<p class="note">${PAPER}</p>
${overview && markup`<p class="lead">${overview.headline}</p><p class="note">${overview.origin}</p>${parts}`}
${runs.map((run) => section(run, document))}`,
  );
}

/** An experiment's summary as tables, for people. */
import { CLOSEST_TEXT } from '../shared/experiments/designs.js';
import type { Overall, Row, Summary } from '../shared/experiments/summary.js';
import { describeClaim } from '../shared/experiments/verdicts.js';
import { provenance } from '../shared/formats/experiment.js';
import { print, table } from './terminal.js';

const mm = (value: number | null): string => value?.toFixed(2) ?? '';
const percent = (value: number | null): string =>
  value === null ? '' : `${(100 * value).toFixed(1)}%`;
const meanOf = ({ mean_mm, intervals }: Row | Overall): string =>
  `${mm(mean_mm)} [${intervals.mean_mm.map(mm).join(', ')}]`;

function cellsOf(row: Row): string[] {
  return [
    row.method,
    `${row.sources}`,
    `${row.nave}`,
    `${row.trials}`,
    meanOf(row),
    mm(row.sd_mm),
    mm(row.median_mm),
    percent(row.hit10),
    percent(row.hit20),
    percent(row.counts[row.sources] ?? 0),
    row.paper?.mean_mm?.toFixed(2) ?? '',
  ];
}

function showRows(summary: Summary): void {
  const header = [
    'method',
    'k',
    'nave',
    'trials',
    'mean mm [95%]',
    'SD',
    'median',
    'Hit@10',
    'Hit@20',
    'right k',
    "paper's mean",
  ];
  const remarks = [
    ...summary.coverage.map(
      ({ coverage, share, mean_mm }) =>
        `${(100 * coverage).toFixed(0)}% of the sources among the candidates: ${(100 * share.value).toFixed(0)}% of trials, mean error ${mean_mm.value.toFixed(2)} mm`,
    ),
    ...summary.rows.flatMap(({ method, sources, nave, in_region, median_radius_mm }) =>
      in_region === null
        ? []
        : `${method}, k ${sources}, nave ${nave}: the 95% regions hold ${(100 * in_region).toFixed(1)}% of the sources; median radius ${median_radius_mm?.toFixed(1)} mm`,
    ),
  ];
  const verdicts = summary.claims.map(
    (claim) =>
      `${describeClaim(claim)
        .map(([verdict]) => verdict.padEnd(17))
        .join(' ')} ${claim.claim}`,
  );
  if (verdicts.length > 0) verdicts.unshift(`${'Direction'.padEnd(17)} The paper's figure`);
  print(provenance(summary), '', ...table([header, ...summary.rows.map(cellsOf)]));
  for (const lines of [remarks, verdicts])
    if (lines.length > 0) print('', ...lines.map((line) => `  ${line}`));
}

function showRecorded(summary: Summary): void {
  const { rows, overall, conditions } = summary;
  const header = ['method', 'trials', 'mean mm [95%]', 'median', 'in region', 'radius', 'right k'];
  const cells = (row: Row | Overall): string[] => [
    row.method,
    `${row.trials}`,
    meanOf(row),
    mm(row.median_mm),
    percent(row.in_region),
    mm(row.median_radius_mm),
  ];
  const counting = overall.flatMap(({ method, right_count }) =>
    right_count === null ? [] : method,
  );
  print(
    provenance(summary),
    `k ${conditions[0]?.sources}, nave ${conditions[0]?.nave}`,
    '',
    ...table([
      ['kind', ...header, 'when over 90% sure'],
      ...rows.map((row) => [
        `${row.kind}`,
        ...cells(row),
        counting.includes(row.method) ? percent(row.counts[row.sources] ?? 0) : '',
      ]),
      [],
      ...overall.map((row) => [
        'all',
        ...cells(row),
        percent(row.right_count),
        row.sure_counts > 0 ? `${percent(row.right_when_sure)} of ${row.sure_counts}` : '',
      ]),
    ]),
  );
}

function showTuning({ tuning }: Summary): void {
  const rows = tuning.map(({ method, untuned_mm, tuned_mm, chosen }) => [
    method,
    mm(untuned_mm.value),
    mm(tuned_mm.value),
    [
      ...new Set(
        chosen.map((it) =>
          Object.entries(it)
            .map((entry) => entry.join('='))
            .join(' '),
        ),
      ),
    ].join(', or '),
  ]);
  print('', ...table([['method', 'untuned mm', 'tuned mm', 'chosen'], ...rows]));
}

function showSolvers({ solvers }: Summary): void {
  const rows = solvers.map(({ solver, candidates, sources, chance, work }) => [
    solver,
    `${candidates}`,
    `${sources}`,
    percent(chance),
    work?.toExponential(1) ?? '',
  ]);
  print('', ...table([['solver', 'candidates', 'k', 'chance of a read', 'work for 99%'], ...rows]));
}

export function showSummary(summary: Summary): void {
  if (summary.experiment === 'recorded') showRecorded(summary);
  else showRows(summary);
  if (summary.tuning.length > 0) showTuning(summary);
  if (summary.solvers.length > 0) showSolvers(summary);
  if (summary.conclusion) print('', summary.conclusion);
  if (summary.reading === 'closest') print('', CLOSEST_TEXT);
}

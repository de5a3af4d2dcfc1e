/** Our figures with their intervals, each over the paper's; and the verdicts. */
import type { JSX } from 'preact';
import { PAPER_COVERAGE, paperFigures } from '../../shared/experiments/paper.js';
import { conditionKey, type Plan } from '../../shared/experiments/plan.js';
import type { Row, Summary } from '../../shared/experiments/summary.js';
import { variantOf } from '../../shared/experiments/variants.js';
import { type Claim, describeClaim } from '../../shared/experiments/verdicts.js';
import { colourOf } from '../../shared/figures/palette.js';
import { Scroller, Swatch } from '../ui/controls.js';
import { termOf } from '../ui/glossary.js';
import { SETTING_LABELS } from '../ui/setting-groups.js';

type Format = (value: number) => string;
const mm: Format = (value) => value.toFixed(1).replace('-', '−');
const percent: Format = (value) => mm(100 * value);

interface CellProps {
  ours: number | null | undefined;
  interval?: [number, number] | undefined;
  paper?: number | undefined;
  format: Format;
}

function Cell({ ours, interval, paper, format }: CellProps): JSX.Element {
  return (
    <td>
      <b class="ours">{ours === null || ours === undefined ? '·' : format(ours)}</b>{' '}
      {interval && <span class="interval">{interval.map(format).join('–')}</span>}
      {paper !== undefined && (
        <span class="paper">paper {format === mm ? paper.toFixed(2) : format(paper)}</span>
      )}
    </td>
  );
}

export function ResultTable({ plan, rows }: { plan: Plan; rows: Row[] }): JSX.Element {
  const { experiment, conditions, methods } = plan;
  const varied = (['kind', 'nave', 'sources'] as const).find(
    (name) => conditions[0]?.[name] !== conditions.at(-1)?.[name],
  );
  const hasRegions = rows.some((row) => row.in_region !== null);
  const heads = [
    'Mean (mm)',
    'SD (mm)',
    'Median (mm)',
    'Lower quartile (mm)',
    'Upper quartile (mm)',
    'Hit@10 (%)',
    'Hit@20 (%)',
    hasRegions ? 'In 95% region (%)' : 'Right count (%)',
  ];
  return (
    <Scroller label="Results">
      <table class="results">
        <thead>
          <tr>
            <th>Method</th>
            {varied && <th>{{ kind: 'Kind', nave: 'Averages', sources: 'Sources' }[varied]}</th>}
            {heads.map((head) => (
              <th key={head} {...termOf(head)}>
                {head}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {conditions.flatMap((condition) =>
            methods.map((method) => {
              const { sources, nave } = condition;
              const row = rows.find(
                (one) => one.method === method && conditionKey(one) === conditionKey(condition),
              );
              const paper = paperFigures(experiment, method, sources, nave);
              const cell = (
                key: 'mean_mm' | 'sd_mm' | 'median_mm' | 'hit10' | 'hit20',
                format: Format,
              ): JSX.Element => (
                <Cell
                  ours={row?.[key]}
                  interval={row?.intervals[key]}
                  paper={paper?.[key]}
                  format={format}
                />
              );
              return (
                <tr key={`${method} ${conditionKey(condition)}`} data-method={method}>
                  <th scope="row" {...termOf(variantOf(method).label)}>
                    <Swatch colour={colourOf(method)} />
                    {variantOf(method).label}
                  </th>
                  {varied && <td>{condition[varied]}</td>}
                  {cell('mean_mm', mm)}
                  {cell('sd_mm', mm)}
                  {cell('median_mm', mm)}
                  <Cell
                    ours={row?.iqr_mm[0]}
                    interval={row?.intervals.lower_quartile_mm}
                    paper={paper?.iqr_mm?.[0]}
                    format={mm}
                  />
                  <Cell
                    ours={row?.iqr_mm[1]}
                    interval={row?.intervals.upper_quartile_mm}
                    paper={paper?.iqr_mm?.[1]}
                    format={mm}
                  />
                  {cell('hit10', percent)}
                  {cell('hit20', percent)}
                  <Cell
                    ours={hasRegions ? row?.in_region : row && (row.counts[sources] ?? 0)}
                    paper={hasRegions ? undefined : paper?.counts?.[sources]}
                    format={percent}
                  />
                </tr>
              );
            }),
          )}
        </tbody>
      </table>
    </Scroller>
  );
}

export function CoverageTable({ coverage: groups }: Summary): JSX.Element {
  return (
    <Scroller label="Candidate coverage">
      <table class="results">
        <thead>
          <tr>
            <th>True sources among the candidates</th>
            <th>Trials (%)</th>
            <th>QUBO's mean error (mm)</th>
          </tr>
        </thead>
        <tbody>
          {groups.toReversed().map(({ coverage, share, mean_mm }) => {
            const paper = PAPER_COVERAGE.find((group) => group.coverage === coverage);
            return (
              <tr key={coverage}>
                <th scope="row">{Math.round(100 * coverage)}%</th>
                <Cell
                  ours={share.value}
                  interval={[share.low, share.high]}
                  paper={paper?.share}
                  format={percent}
                />
                <Cell
                  ours={mean_mm.value}
                  interval={[mean_mm.low, mean_mm.high]}
                  paper={paper?.mean_mm}
                  format={mm}
                />
              </tr>
            );
          })}
        </tbody>
      </table>
    </Scroller>
  );
}

export function TuningTable({ tuning }: Summary): JSX.Element {
  const inWords = (settings: object): string =>
    Object.entries(settings)
      .map(([name, value]) => `${SETTING_LABELS[name]} ${value}`)
      .join('; ');
  return (
    <div class="card">
      <h2>The settings that were chosen</h2>
      {tuning.map(({ method, chosen }) => (
        <p key={method}>
          <Swatch colour={colourOf(method)} />
          <b>{variantOf(method).label}</b>{' '}
          <span class="note">
            {[...new Set(chosen.map(inWords))].join('. On the other half: ')}.
          </span>
        </p>
      ))}
    </div>
  );
}

const SIGNS: Record<string, string> = {
  holds: '✓',
  reproduced: '✓',
  'does not hold': '✕',
  'not reproduced': '✕',
};
const QUESTIONS = ['Direction', "The paper's figure"];

export function Verdicts({ claims }: { claims: Claim[] }): JSX.Element {
  return (
    <ul class="verdicts">
      {claims.map((claim) => (
        <li key={claim.claim}>
          <span>{claim.claim}</span>
          {describeClaim(claim).map(
            ([verdict, grounds], i) =>
              verdict !== 'no figure' && (
                <span key={i}>
                  <span class="badge" data-sign={SIGNS[verdict]}>
                    {SIGNS[verdict] ?? '≈'} {QUESTIONS[i]}: {verdict}
                  </span>
                  <span class="note">{grounds}</span>
                </span>
              ),
          )}
        </li>
      ))}
    </ul>
  );
}

/** Our figures with their intervals, each over the paper's; and the verdicts. */
import type { JSX } from 'preact';
import type { Claim } from '../../shared/experiments/claims.js';
import { PAPER_COVERAGE, paperFigures } from '../../shared/experiments/paper.js';
import { type Plan, variantOf } from '../../shared/experiments/plan.js';
import type { Row, Summary } from '../../shared/experiments/summary.js';
import { colourOf } from '../../shared/figures/palette.js';
import { Scroller, Swatch } from '../ui/controls.js';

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
  const varied = { noise: 'nave', 'source-count': 'sources' }[experiment as string] as
    | 'nave'
    | 'sources'
    | undefined;
  const hasRegions = experiment === 'mismatch';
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
            {varied && <th>{varied === 'nave' ? 'nave' : 'k'}</th>}
            {heads.map((head) => (
              <th key={head}>{head}</th>
            ))}
          </tr>
        </thead>
        <tbody>
          {conditions.flatMap((condition) =>
            methods.map((method) => {
              const { sources, nave } = condition;
              const row = rows.find(
                (one) => one.method === method && one.sources === sources && one.nave === nave,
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
                <tr key={`${method} ${sources} ${nave}`} data-method={method}>
                  <th scope="row">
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
                    paper={paper?.counts?.[sources]}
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

const SIGNS = { holds: '✓', 'does not hold': '✕', 'too close to say': '≈' };

export function Verdicts({ claims }: { claims: Claim[] }): JSX.Element {
  return (
    <ul class="verdicts">
      {claims.map(({ claim, verdict, evidence: { what, unit, value, low, high } }) => {
        const format = unit === 'mm' ? mm : percent;
        return (
          <li key={claim}>
            <span class="badge" data-verdict={verdict}>
              {SIGNS[verdict]} {verdict}
            </span>
            <span>
              {claim}{' '}
              <span class="note">
                {what}: {format(value)}
                {unit === 'mm' ? ' mm' : '%'} ({format(low)} to {format(high)})
              </span>
            </span>
          </li>
        );
      })}
    </ul>
  );
}

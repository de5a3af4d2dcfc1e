import type { JSX } from 'preact';
import { inMs, inTenths } from '../../shared/formats/text.js';
import type { Vec3 } from '../../shared/types.js';
import { Scroller, Swatch } from './controls.js';

export interface SourceRow {
  name: string;
  colour: string;
  index: number;
  positionMm: Vec3;
  peakNam: number;
  peakS?: number | undefined;
  radiusMm?: number | undefined;
  /** From the true source that it is paired with. */
  errorMm?: number | undefined;
}

export const tenths = (value: number | undefined): string =>
  value === undefined ? '' : inTenths(value).replace('-', '−');

export function SourceTable({ rows }: { rows: SourceRow[] }): JSX.Element {
  const hasRadius = rows.some((row) => row.radiusMm !== undefined);
  const hasTime = rows.some((row) => row.peakS !== undefined);
  const hasError = rows.some((row) => row.errorMm !== undefined);
  return (
    <Scroller label="Sources found">
      <table class="sources">
        <thead>
          <tr>
            <th>Found</th>
            <th>Index</th>
            <th>Head x, y, z (mm)</th>
            <th>Peak (nAm)</th>
            {hasTime && <th>At (ms)</th>}
            {hasRadius && <th>95% radius (mm)</th>}
            {hasError && <th>Off by (mm)</th>}
          </tr>
        </thead>
        <tbody>
          {rows.map((row, i) => (
            <tr key={i}>
              <th scope="row">
                <Swatch colour={row.colour} />
                {row.name}
              </th>
              <td>{row.index}</td>
              <td>{row.positionMm.map(tenths).join(', ')}</td>
              <td>{tenths(row.peakNam)}</td>
              {hasTime && <td>{inMs(row.peakS ?? 0)}</td>}
              {hasRadius && <td>{tenths(row.radiusMm)}</td>}
              {hasError && <td>{tenths(row.errorMm)}</td>}
            </tr>
          ))}
        </tbody>
      </table>
    </Scroller>
  );
}

export function CountOdds({ probabilities }: { probabilities: number[] }): JSX.Element {
  const likely = [...probabilities.entries()].filter(([, probability]) => probability >= 0.005);
  return (
    <p class="note">
      Number of sources:{' '}
      {likely
        .map(([count, probability]) => `${count} (${Math.round(100 * probability)}%)`)
        .join(', ')}
      .
    </p>
  );
}

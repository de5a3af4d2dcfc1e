import type { JSX } from 'preact';
import { lobeOf } from '../../shared/formats/findings.js';
import { inMs, inTenths, inWhole } from '../../shared/formats/units.js';
import type { Vec3 } from '../../shared/types.js';
import { Scroller, Swatch } from './controls.js';
import { termOf } from './glossary.js';

interface SourceRow {
  name: string;
  colour: string;
  index: number;
  positionMm: Vec3;
  mniMm?: Vec3 | undefined;
  regionName?: string | undefined;
  /** Where else it may be, in a sentence. */
  alternatives?: string;
  peakNam: number;
  peakS?: number | undefined;
  radiusMm?: number | undefined;
  /** From the true source that it is paired with. */
  errorMm?: number | undefined;
}

const tenths = (value: number | undefined): string =>
  value === undefined ? '' : inTenths(value).replace('-', '−');

function Head({ name }: { name: string }): JSX.Element {
  return <th {...termOf(name)}>{name}</th>;
}

function RegionCell({ regionName = '', alternatives }: SourceRow): JSX.Element {
  return (
    <td class="words">
      <span class="region-name">{regionName}</span> <span class="note">{lobeOf(regionName)}</span>
      {alternatives && <p class="note">{alternatives}</p>}
    </td>
  );
}

export function SourceTable({ rows }: { rows: SourceRow[] }): JSX.Element {
  const hasRadius = rows.some((row) => row.radiusMm !== undefined);
  const hasRegion = rows.some((row) => row.regionName !== undefined);
  const hasTime = rows.some((row) => row.peakS !== undefined);
  const hasError = rows.some((row) => row.errorMm !== undefined);
  return (
    <Scroller label="Sources found">
      <table class="sources">
        <thead>
          <tr>
            <th>Found</th>
            {hasRegion && <th class="words">Region</th>}
            {hasRegion && <Head name="MNI x, y, z (mm)" />}
            <Head name="Peak (nAm)" />
            {hasTime && <th>At (ms)</th>}
            {hasRadius && <Head name="95% radius (mm)" />}
            {hasError && <Head name="Off by (mm)" />}
            <th>Head x, y, z (mm)</th>
            <th>Index</th>
          </tr>
        </thead>
        <tbody>
          {rows.map((row, i) => (
            <tr key={i}>
              <th scope="row">
                <Swatch colour={row.colour} />
                {row.name}
              </th>
              {hasRegion && <RegionCell {...row} />}
              {hasRegion && <td>{row.mniMm?.map(inWhole).join(', ')}</td>}
              <td>{tenths(row.peakNam)}</td>
              {hasTime && <td>{inMs(row.peakS ?? 0)}</td>}
              {hasRadius && <td>{tenths(row.radiusMm)}</td>}
              {hasError && <td>{tenths(row.errorMm)}</td>}
              <td>{row.positionMm.map(tenths).join(', ')}</td>
              <td class="index">{row.index}</td>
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

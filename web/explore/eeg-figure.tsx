import type { JSX } from 'preact';
import { useMemo } from 'preact/hooks';
import type { Channel } from '../../shared/types.js';
import { FieldMap } from '../plots/field-map.js';
import { useLatest } from '../state/latest.js';
import { cursorSample } from '../trial/figures.js';
import type { Scene } from '../trial/with-scene.js';
import { largestSize } from '../ui/colours.js';
import { Figure } from '../ui/figure.js';

const MICROVOLTS = 1e6;

/** What electrodes would read from the true sources, at the time of the MEG's map. */
export function EegFigure({ head, trial }: Scene): JSX.Element {
  const { value: seen } = useLatest(
    async () => ({ trial, ...(await head.worker.call('potentials', trial.truth)) }),
    [head, trial],
  );
  // The electrodes never change, and a new list would have its map laid out again.
  const channels = useMemo(
    () => seen?.electrodesMm.map((positionMm): Channel => ({ name: '', type: 'eeg', positionMm })),
    [seen === undefined],
  );
  const truth = seen?.trial.truth ?? [];
  const sample = cursorSample(trial);
  const readings = channels?.map((_, e) =>
    truth.reduce(
      (sum, { momentNam }, s) =>
        sum + MICROVOLTS * (momentNam[sample] ?? 0) * (seen?.fields[s]?.[e] ?? 0),
      0,
    ),
  );
  const peaks = truth.map(
    ({ amplitudeNam }, s) => MICROVOLTS * amplitudeNam * largestSize(seen?.fields[s] ?? []),
  );
  return (
    <Figure title="EEG" note="without noise" class="plot">
      {channels && readings && (
        <FieldMap
          channels={channels}
          readings={readings}
          limit={0.7 * Math.max(0, ...peaks)}
          label="Map of the EEG"
        />
      )}
    </Figure>
  );
}

/** The response at the sensors: its traces, and its field beside that of the sources. */

import type { JSX } from 'preact';
import { useMemo } from 'preact/hooks';
import { inWhole } from '../../shared/formats/units.js';
import { sensorGroups } from '../../shared/sensors.js';
import type { Channel } from '../../shared/types.js';
import { FieldMap } from '../plots/field-map.js';
import { msOf } from '../plots/time.js';
import { colourLimit } from '../ui/colours.js';
import { Slider } from '../ui/controls.js';
import { Figure } from '../ui/figure.js';
import { type Result, studySettings } from './analysis.js';
import { Butterfly, type Sensed } from './butterfly.js';
import { cursorMs, listChannels, pointedChannels } from './steering.js';

interface Mapped extends Sensed {
  channels: Channel[];
  modelled: Float32Array[];
}

function Maps({
  group,
  sample,
  time,
}: {
  group: Mapped;
  sample: number;
  time: string;
}): JSX.Element {
  const { channels, names } = group;
  const maps = useMemo(() => {
    const [measured = [], modelled = []] = [group.measured, group.modelled].map((lines) =>
      lines.map((line) => line[sample] ?? 0),
    );
    return {
      Measured: measured,
      Modelled: modelled,
      Residual: measured.map((value, i) => value - (modelled[i] ?? 0)),
    };
  }, [group, sample]);
  return (
    <Figure
      title={group.type === 'eeg' ? 'EEG maps' : 'MEG maps'}
      note={`at ${time}, seen from above`}
      class="plot"
      offersSvg
    >
      <div class="maps">
        {Object.entries(maps).map(([name, readings]) => (
          <div key={name}>
            <FieldMap
              channels={channels}
              readings={readings}
              limit={colourLimit(maps.Measured)}
              label={`${name} map of the ${group.name} at ${time}`}
              marked={pointedChannels.value
                .map((it) => names.indexOf(it))
                .filter((place) => place >= 0)}
              onPoint={(place) => {
                pointedChannels.value = place === null ? [] : [names[place] ?? ''];
              }}
              onPick={(place) => listChannels([names[place] ?? ''], 'exclude')}
            />
            <span class="note">{name}</span>
          </div>
        ))}
      </div>
    </Figure>
  );
}

export function Sensors({ result }: { result: Result }): JSX.Element {
  const { estimate, fields, study } = result;
  const samples = fields.measured.length / study.info.channels.length;
  const layouts = useMemo(
    () =>
      sensorGroups(study.info.channels).map((group) => {
        const channels = group.rows.flatMap((row) => study.info.channels[row] ?? []);
        return { ...group, channels, names: channels.map(({ name }) => name) };
      }),
    [study],
  );
  const groups = useMemo(
    () =>
      layouts.map((group): Mapped => {
        const linesOf = (values: Float32Array): Float32Array[] =>
          group.rows.map((row) =>
            values.subarray(row * samples, (row + 1) * samples).map((it) => it * group.factor),
          );
        return { ...group, measured: linesOf(fields.measured), modelled: linesOf(fields.modelled) };
      }),
    [layouts, fields],
  );
  const ms = cursorMs.value ?? 1000 * (estimate.sources[0]?.peakS ?? estimate.window.fromS);
  const sample = Math.min(
    samples - 1,
    Math.max(0, Math.round((ms / 1000 - estimate.firstTime) * estimate.sampleRate)),
  );
  const time = `${inWhole(msOf(estimate, sample))} ms`;
  // Neighbouring planar gradiometers point different ways, so they make a map only for want of others.
  const mapped = groups.filter(
    ({ type, channels }) =>
      channels.every(({ positionMm }) => Number.isFinite(positionMm[0])) &&
      (type !== 'grad' || !groups.some((it) => it.type === 'mag')),
  );
  return (
    <section class="sensors" aria-label="The response at the sensors">
      <div class="plots">
        {groups.map((group) => (
          <Butterfly key={group.type} group={group} estimate={estimate} sample={sample} />
        ))}
      </div>
      <div class="card">
        <p class="note">
          Drag across the traces to choose the window. Click a trace, or a sensor on a map, to leave
          it out. The residual is what the sources leave unexplained.
        </p>
        <Slider
          label="Time of the maps"
          value={sample}
          min={0}
          max={samples - 1}
          shown={time}
          onChange={(to) => {
            cursorMs.value = msOf(estimate, to);
          }}
        />
        {studySettings.value.exclude.length > 0 && (
          <div class="row chips">
            {studySettings.value.exclude.map((name) => (
              <button type="button" key={name} onClick={() => listChannels([name], null)}>
                Put {name} back
              </button>
            ))}
          </div>
        )}
      </div>
      <div class="plots">
        {mapped.map((group) => (
          <Maps key={group.type} group={group} sample={sample} time={time} />
        ))}
      </div>
    </section>
  );
}

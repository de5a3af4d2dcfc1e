/** The events of a recording that is not yet averaged, and how their epochs are cut and kept. */
import type { JSX } from 'preact';
import * as v from 'valibot';
import { AVERAGING_FIELDS, type AveragingSettings } from '../../shared/averaging.js';
import { THRESHOLD_UNITS, whyDropped } from '../../shared/formats/averaging.js';
import { inMs, plural } from '../../shared/formats/units.js';
import { real } from '../../shared/settings.js';
import type { Averaging, RecordingInfo } from '../../shared/types.js';
import { MillisecondField, NumberField, Scroller, Select } from '../ui/controls.js';
import { activity, averaging, saveAverage } from './analysis.js';

interface Props {
  info: RecordingInfo;
  /** What the present settings gave, once that is known. */
  done: Averaging | null;
}

type Sensor = keyof typeof THRESHOLD_UNITS;

const MOST_EVENTS_SHOWN = 300;
const THRESHOLD = v.nullable(real(1, 1e9));
/** Each with a usual threshold, to start from where none was found. */
const SENSORS: [type: Sensor, name: string, usual: number | null][] = [
  ['eeg', 'EEG', 150],
  ['mag', 'Magnetometers', 4000],
  ['grad', 'Gradiometers', 4000],
  ['eog', 'EOG', null],
];

function change(patch: Partial<AveragingSettings>): void {
  averaging.value = { ...averaging.value, ...patch };
}

const edgeInWords = (seconds: number | null): string =>
  seconds === null ? 'as stored' : inMs(seconds);
const namesOf = (events: { name: string }[]): string[] => events.map(({ name }) => name);

/** A very short continuous file is taken as an average, until an event is chosen. */
const mayBeAverage = ({ kind, conditions }: RecordingInfo): boolean =>
  kind === 'continuous' && conditions.length > 0;

function chosenEvents({ info, done }: Props): string[] {
  if (averaging.value.events.length > 0) return averaging.value.events;
  return namesOf(done?.events ?? (mayBeAverage(info) ? [] : info.events));
}

function Events({ info, done }: Props): JSX.Element {
  const chosen = chosenEvents({ info, done });
  const toggle = (name: string): void => {
    const events = namesOf(info.events).filter((it) => chosen.includes(it) !== (it === name));
    const { difference } = averaging.value;
    change({ events, difference: difference.includes(name) ? [] : difference });
  };
  return (
    <Scroller label="Events">
      <table class="events">
        <thead>
          <tr>
            <th scope="col">Event</th>
            <th scope="col">Count</th>
            <th scope="col">Kept</th>
            <th scope="col">Left out</th>
          </tr>
        </thead>
        <tbody>
          {info.events.slice(0, MOST_EVENTS_SHOWN).map(({ name, count }) => {
            const tally = done?.events.find((it) => it.name === name);
            const isChosen = chosen.includes(name);
            return (
              <tr key={name}>
                <th scope="row">
                  <label>
                    <input
                      type="checkbox"
                      checked={isChosen}
                      disabled={isChosen && chosen.length === 1}
                      onChange={() => toggle(name)}
                    />
                    {name}
                  </label>
                </th>
                <td>{count}</td>
                <td>{tally?.kept ?? '–'}</td>
                <td>{tally ? whyDropped(tally) || 'none' : ''}</td>
              </tr>
            );
          })}
        </tbody>
      </table>
      {info.events.length > MOST_EVENTS_SHOWN && (
        <p class="note">and {plural(info.events.length - MOST_EVENTS_SHOWN, 'more event')}</p>
      )}
    </Scroller>
  );
}

function Difference({ events }: { events: string[] }): JSX.Element {
  const [first = null, second = null] = averaging.value.difference;
  const others = (name: string | null): string[] => events.filter((it) => it !== name);
  const setFirst = (to: string | null): void => {
    const partner = second !== to && second !== null ? second : others(to)[0];
    change({ difference: to === null || partner === undefined ? [] : [to, partner] });
  };
  return (
    <div class="pair">
      <Select<string | null>
        label="Difference of"
        value={first}
        onChange={setFirst}
        choices={[[null, 'None'], ...events.map((name): [string, string] => [name, name])]}
      />
      {first !== null && second !== null && (
        <Select
          label="minus"
          value={second}
          onChange={(to) => change({ difference: [first, to] })}
          choices={others(first).map((name) => [name, name])}
        />
      )}
    </div>
  );
}

function Rejection({ info, done }: Props): JSX.Element {
  const reject = averaging.value.reject ?? (info.kind === 'epochs' ? 'none' : 'auto');
  const isOwn = reject.includes('=');
  const sensors = SENSORS.filter(([type]) => info.channels.some((it) => it.type === type));
  const given = (type: Sensor): number | null =>
    Number(new RegExp(`${type}=([^,]+)`).exec(reject)?.[1]) || null;
  const found = (type: Sensor): number | null =>
    Math.round(done?.applied.thresholds[type] ?? 0) || null;
  const setThresholds = (valueFor: (type: Sensor, usual: number | null) => number | null): void => {
    const parts = sensors.flatMap(([type, , usual]) => {
      const value = valueFor(type, usual);
      return value === null ? [] : `${type}=${value}`;
    });
    change({ reject: parts.join(',') || 'none' });
  };
  const limits = sensors.flatMap(([type, name]) =>
    found(type) ? `${found(type)} ${THRESHOLD_UNITS[type]} (${name})` : [],
  );
  const culprits = (done?.rejectedBy ?? []).toSorted((a, b) => b.count - a.count).slice(0, 3);
  return (
    <>
      <Select
        label="Leave out epochs that are too large"
        value={isOwn ? 'own' : reject}
        onChange={(to) =>
          to === 'own'
            ? setThresholds((type, usual) => found(type) ?? usual)
            : change({ reject: to })
        }
        choices={[
          ['auto', 'By limits found from the data'],
          ['own', 'By my own limits'],
          ['none', 'No, keep them all'],
        ]}
      />
      {isOwn && (
        <div class="pair">
          {sensors.map(([type, name]) => (
            <NumberField
              key={type}
              label={`${name} limit (${THRESHOLD_UNITS[type]})`}
              value={given(type)}
              schema={THRESHOLD}
              placeholder="none"
              onChange={(to) => setThresholds((each) => (each === type ? to : given(each)))}
            />
          ))}
        </div>
      )}
      {limits.length > 0 && (
        <p class="note">
          An epoch may span {limits.join(' and ')} from its lowest value to its highest.
          {culprits.length > 0 &&
            ` Most often over that: ${culprits.map(({ name, count }) => `${name} (${count})`).join(', ')}.`}
        </p>
      )}
    </>
  );
}

export function AveragingChoices({ info, done }: Props): JSX.Element | null {
  if (info.events.length === 0) return null;
  const settings = averaging.value;
  const events = chosenEvents({ info, done });
  const edge = (label: string, name: 'epochFrom' | 'epochTo'): JSX.Element => (
    <MillisecondField
      label={label}
      value={settings[name]}
      placeholder={done ? edgeInWords(done.applied[name]) : 'auto'}
      onChange={(to) => change({ [name]: to })}
    />
  );
  const filter = (label: string, name: 'highpass' | 'lowpass' | 'notch'): JSX.Element => (
    <NumberField
      label={label}
      value={settings[name]}
      schema={AVERAGING_FIELDS[name]}
      placeholder={done || name === 'notch' ? `${done?.applied[name] || 'none'}` : 'auto'}
      onChange={(to) => change({ [name]: to })}
    />
  );
  return (
    <section class="averaging">
      <h2>Average</h2>
      <p class="note">
        {events.length === 0
          ? 'This file is so short that it was taken to be an average already. Tick an event to average around that instead.'
          : 'An epoch is the stretch of data around one event. Averaging many brings the response out of the noise.'}
      </p>
      <Events info={info} done={done} />
      <div class="pair">
        {edge('Epoch from (ms)', 'epochFrom')}
        {edge('Epoch to (ms)', 'epochTo')}
        {filter('High-pass (Hz)', 'highpass')}
        {filter('Low-pass (Hz)', 'lowpass')}
      </div>
      <details>
        <summary>Rejection, mains hum and differences</summary>
        <Rejection info={info} done={done} />
        {filter('Notch for mains hum (50 or 60 Hz)', 'notch')}
        <p class="note">
          The high-pass removes slow drifts, and the low-pass fast noise. 0 turns a filter off.
        </p>
        {events.length > 1 && <Difference events={events.slice(0, MOST_EVENTS_SHOWN)} />}
      </details>
      <button
        type="button"
        disabled={!done || activity.value.status !== 'idle'}
        onClick={saveAverage}
      >
        Save averages and covariance (FIF)
      </button>
    </section>
  );
}

/** All the traces of one type of sensor, on which the window is chosen and channels are left out. */
import type { JSX } from 'preact';
import { useMemo, useRef, useState } from 'preact/hooks';
import type { SensorGroup } from '../../shared/sensors.js';
import type { Estimate } from '../../shared/types.js';
import { butterfly, msOf, timeAxis, windowMs } from '../plots/time.js';
import { type Scales, Traces } from '../plots/traces.js';
import { Figure } from '../ui/figure.js';
import { cursorMs, listChannels, pointedChannels, pointedMs, setWindowMs } from './steering.js';

export interface Sensed extends SensorGroup {
  names: string[];
  /** In the group's unit. */
  measured: Float32Array[];
}

const DRAG_PIXELS = 5;
const PICK_PIXELS = 6;
const KEY_STEP_MS = 5;
const POWER_COLOUR = '#0a9f77';
const KEYS =
  'Left and right move the time, and [ and ] end the window there. Up and down choose a channel, and Delete leaves it out.';

function globalPower(lines: Float32Array[]): Float32Array {
  return (lines[0] ?? new Float32Array()).map((_, t) =>
    Math.sqrt(lines.reduce((sum, line) => sum + (line[t] ?? 0) ** 2, 0) / lines.length),
  );
}

export function Butterfly({
  group,
  estimate,
  sample,
}: {
  group: Sensed;
  estimate: Estimate;
  sample: number;
}): JSX.Element {
  const { names, measured, name, unit } = group;
  const series = useMemo(
    () => [
      ...butterfly(measured),
      { lines: [globalPower(measured)], colour: POWER_COLOUR, width: 2.25 },
    ],
    [measured],
  );
  const press = useRef<{ ms: number; x: number } | null>(null);
  const [dragged, setDragged] = useState<[number, number]>();
  const [from = 0, to = 0] = windowMs(estimate) ?? [];
  const cursor = msOf(estimate, sample);
  const pointed = pointedChannels.value
    .map((it) => names.indexOf(it))
    .filter((place) => place >= 0);
  const point = (place: number | undefined): void => {
    if (place !== pointed[0])
      pointedChannels.value = place === undefined ? [] : [names[place] ?? ''];
  };

  const traceAt = (event: MouseEvent, { valuesAt, toY }: Scales): number | undefined => {
    const { x, y } = valuesAt(event);
    const at = Math.round((x / 1000 - estimate.firstTime) * estimate.sampleRate);
    const gaps = measured.map((line) => Math.abs(toY(line[at] ?? 0) - toY(y)));
    return Math.min(...gaps) < PICK_PIXELS ? gaps.indexOf(Math.min(...gaps)) : undefined;
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    const step = Math.max(KEY_STEP_MS, 1000 / estimate.sampleRate);
    const actions: Record<string, () => void> = {
      ArrowLeft: () => {
        cursorMs.value = cursor - step;
      },
      ArrowRight: () => {
        cursorMs.value = cursor + step;
      },
      ArrowDown: () => point(((pointed[0] ?? -1) + 1) % names.length),
      ArrowUp: () => point(((pointed[0] ?? 0) - 1 + names.length) % names.length),
      '[': () => setWindowMs(cursor, to),
      ']': () => setWindowMs(from, cursor),
      Delete: () => pointed.length > 0 && listChannels(pointedChannels.value, 'exclude'),
    };
    const action = actions[event.key === 'Backspace' ? 'Delete' : event.key];
    if (action) event.preventDefault();
    action?.();
  };
  const cover = (scales: Scales): JSX.Element => (
    <div
      class="cover"
      role="application"
      // biome-ignore lint/a11y/noNoninteractiveTabindex: the application role takes the keys
      tabIndex={0}
      aria-label={`Steer the ${name}. ${KEYS}`}
      onKeyDown={onKeyDown}
      onPointerDown={(event) => {
        if (event.button !== 0) return;
        event.currentTarget.setPointerCapture(event.pointerId);
        press.current = { ms: scales.valuesAt(event).x, x: event.clientX };
      }}
      onPointerMove={(event) => {
        if (!press.current) point(traceAt(event, scales));
        else if (dragged || Math.abs(event.clientX - press.current.x) > DRAG_PIXELS)
          setDragged([press.current.ms, scales.valuesAt(event).x]);
      }}
      onPointerUp={(event) => {
        const start = press.current;
        const [ms, place] = [scales.valuesAt(event).x, traceAt(event, scales)];
        press.current = null;
        setDragged(undefined);
        if (!start) return;
        if (Math.abs(event.clientX - start.x) > DRAG_PIXELS) setWindowMs(start.ms, ms);
        else if (place === undefined) cursorMs.value = ms;
        else listChannels([names[place] ?? ''], 'exclude');
      }}
      onPointerCancel={() => {
        press.current = null;
        setDragged(undefined);
      }}
      onPointerLeave={() => point(undefined)}
    />
  );
  const marks = ({ toX, toY, top, bottom }: Scales): JSX.Element => {
    const [start, end] = pointedMs.value?.map(toX) ?? [];
    const pathOf = (place: number): string =>
      `M${Array.from(measured[place] ?? [], (value, t) => `${toX(msOf(estimate, t)).toFixed(1)} ${toY(value).toFixed(1)}`).join(' ')}`;
    return (
      <>
        {start !== undefined && (
          <rect
            class="pointed"
            x={start}
            width={Math.max(2, (end ?? start) - start)}
            y={top}
            height={bottom - top}
          />
        )}
        <path class="marked" d={pointed.map(pathOf).join('')} />
      </>
    );
  };
  return (
    <Figure
      title={`${names.length} ${name}`}
      note={
        <span aria-live="polite">
          {pointed.map((place) => names[place]).join(', ') || 'green is the global field power'}
        </span>
      }
      class="plot"
      offersSvg
    >
      <Traces
        series={series}
        x={timeAxis(estimate)}
        y={{ label: `${group.type === 'eeg' ? 'Potential' : 'Field'} (${unit})` }}
        label={`Traces of the ${name}`}
        shaded={dragged ? [Math.min(...dragged), Math.max(...dragged)] : [from, to]}
        cursor={cursor}
        marks={marks}
        cover={cover}
      />
    </Figure>
  );
}

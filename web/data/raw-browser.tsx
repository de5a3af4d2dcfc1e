/** A continuous recording as it was stored, a screen at a time, with its events and lost epochs. */
import type { JSX } from 'preact';
import { useEffect, useMemo, useState } from 'preact/hooks';
import { messageOf } from '../../shared/errors.js';
import type { RecordingInfo } from '../../shared/types.js';
import { LabWorker } from '../../shared/workers/lab-worker.js';
import { type Scales, type Series, Traces } from '../plots/traces.js';
import { useLatest } from '../state/latest.js';
import { Slider } from '../ui/controls.js';
import { Figure } from '../ui/figure.js';
import { isSameRecording, overview, study, wanted } from './analysis.js';

const [SCREEN_S, SCREEN_CHANNELS] = [10, 16];
const MOST_SCREEN_VALUES = 20e6;
/** A typical channel's deviation, as a share of the room between two. */
const TYPICAL_HEIGHT = 0.2;
const MOST_LABELS = 40;

/** Each about its own mean and in its own row, on the scale that is typical of its type. */
function stacked(lines: Float32Array[], types: string[]): Float32Array[] {
  const mean = (line: Float32Array): number => line.reduce((sum, it) => sum + it, 0) / line.length;
  const centred = lines.map((line) => {
    const level = mean(line);
    return line.map((value) => value - level);
  });
  const sizes = centred.map((line) => mean(line.map(Math.abs)));
  return centred.map((line, place) => {
    const alike = sizes.filter((_, i) => types[i] === types[place]).sort((a, b) => a - b);
    const gain = TYPICAL_HEIGHT / (alike[alike.length >> 1] || 1);
    return line.map((value) => Math.max(-1.5, Math.min(1.5, value * gain)) - place);
  });
}

function Screen({ info, worker }: { info: RecordingInfo; worker: LabWorker }): JSX.Element {
  const { samples, sampleRate, channels, badSpans } = info;
  const count = Math.min(
    samples,
    Math.floor(Math.min(SCREEN_S * sampleRate, MOST_SCREEN_VALUES / channels.length)),
  );
  const [[first, top], setCorner] = useState<[sample: number, channel: number]>([0, 0]);
  const { value: events = [] } = useLatest(() => worker.run((lab) => lab.events()), [worker]);
  const { value: shown, error } = useLatest(async () => {
    const some = channels.slice(top, top + SCREEN_CHANNELS);
    const lines = await worker.run((lab) =>
      lab.samples(
        some.map((_, i) => top + i),
        first,
        count,
      ),
    );
    const series: Series[] = [
      {
        lines: stacked(
          lines,
          some.map(({ type }) => type),
        ),
        width: 0.8,
      },
    ];
    return { first, names: some.map(({ name }) => name), series };
  }, [worker, first, top]);

  const averaging =
    study.value && isSameRecording(study.value.inputs, wanted.value)
      ? study.value.info.averaging
      : null;
  const marks = ({ toX, top: upper, bottom }: Scales): JSX.Element[] => {
    const start = shown?.first ?? 0;
    const at = (sample: number): number =>
      toX(Math.min(start + count - 1, Math.max(start, sample)) / sampleRate);
    const near = events.filter(({ sample }) => sample >= start && sample < start + count);
    const { epochFrom, epochTo } = averaging?.applied ?? {};
    const lost = near
      .filter(
        ({ name, sample }) =>
          averaging?.events.find((it) => it.name === name)?.keptSamples.includes(sample) === false,
      )
      .map(({ sample }) => [epochFrom, epochTo].map((time) => sample + (time ?? 0) * sampleRate));
    const shade =
      (kind: string) =>
      ([from = 0, to = 0]: number[]): JSX.Element | [] =>
        at(to) > at(from) ? (
          <rect
            class={kind}
            x={at(from)}
            width={at(to) - at(from)}
            y={upper}
            height={bottom - upper}
          />
        ) : (
          []
        );
    return [
      ...badSpans.flatMap(shade('bad-span')),
      ...lost.flatMap(shade('rejected')),
      ...near.map(({ name, sample }, i) => (
        <g class="event" key={i} transform={`translate(${at(sample)} 0)`}>
          <line y1={upper} y2={bottom} />
          {near.length <= MOST_LABELS && (
            <text y={upper - 2 - 10 * (i % 2)} text-anchor="middle">
              {name.slice(0, 12)}
            </text>
          )}
        </g>
      )),
    ];
  };
  const rows = Math.min(SCREEN_CHANNELS, channels.length);
  return (
    <Figure
      title="The recording, unfiltered"
      note="Lines are events. Red epochs were left out, and grey spans are marked as bad."
      class="plot raw"
      offersSvg
    >
      {error !== undefined && <p class="problem">{messageOf(error)}</p>}
      {shown && (
        <Traces
          series={shown.series}
          x={{ first: shown.first / sampleRate, step: 1 / sampleRate, label: 'Time (s)' }}
          y={{
            label: '',
            range: [-rows, 1],
            room: 72,
            ticks: shown.names.map((_, i) => -i),
            format: (row) => shown.names[-row]?.slice(0, 10) ?? '',
          }}
          label={`The recording from ${(shown.first / sampleRate).toFixed(1)} s`}
          marks={marks}
        />
      )}
      <div class="row even">
        <Slider
          label="Scroll in time"
          value={first}
          min={0}
          max={samples - count}
          step={Math.max(1, Math.min(samples - count, Math.round(count / 10)))}
          shown={`${(first / sampleRate).toFixed(1)} s`}
          onChange={(to) => setCorner([to, top])}
        />
        <Slider
          label="Scroll through the channels"
          value={top}
          min={0}
          max={channels.length - rows}
          shown={`${top + 1} to ${top + rows}`}
          onChange={(to) => setCorner([first, to])}
        />
      </div>
    </Figure>
  );
}

/** It has a worker of its own, so that the recording can be seen even where its averaging fails. */
export function RawBrowser(): JSX.Element | null {
  const known = overview.value;
  const isShown = known?.info.kind === 'continuous' && isSameRecording(known.files, wanted.value);
  const worker = useMemo(() => new LabWorker(known?.files), [known]);
  useEffect(() => () => worker.stop(), [worker]);
  return isShown ? <Screen key={known} info={known.info} worker={worker} /> : null;
}

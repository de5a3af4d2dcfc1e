/** The plots of the current trial, which share one time cursor. */

import type { JSX } from 'preact';
import { useMemo } from 'preact/hooks';
import { colourOf } from '../../shared/figures/palette.js';
import type { Trial } from '../../shared/types.js';
import { displayOf, tracesOf } from '../plots/field.js';
import { FieldMap } from '../plots/field-map.js';
import { butterfly, msOf, timeAxis, windowMs } from '../plots/time.js';
import { type Series, Traces } from '../plots/traces.js';
import { state, update } from '../state/store.js';
import { type Answer, answers, shownMethods } from '../state/trial.js';
import { colourLimit } from '../ui/colours.js';
import { Figure } from '../ui/figure.js';
import { IconButton } from '../ui/icons.js';
import { usePlayback } from '../ui/use-playback.js';
import type { Scene } from './with-scene.js';

const PLAYED_MS_PER_SECOND = 30;

function firstAnswer(): Answer | undefined {
  return shownMethods.value.map((method) => answers.value[method]).find(Boolean);
}

/** The sample under the time cursor: the chosen one, or else the window's peak. */
export function cursorSample(trial: Trial): number {
  const chosen = state.time.value;
  const sample =
    chosen === null
      ? (firstAnswer()?.estimate.window.peak ?? 150)
      : Math.round((chosen / 1000 - trial.firstTime) * trial.sampleRate);
  return Math.min(trial.samples - 1, Math.max(0, sample));
}

const scrub = (ms: number): void =>
  update({ time: Math.min(400, Math.max(-100, Math.round(10 * ms) / 10)) });

const tracesByTrial = new WeakMap<Trial, { lines: Float64Array[]; limit: number }>();

/** Three figures show them, so they are made once for each trial. */
function scaledTraces({ head, trial }: Scene): { lines: Float64Array[]; limit: number } {
  const known = tracesByTrial.get(trial);
  if (known) return known;
  const lines = tracesOf(trial, head.info.channels);
  const made = { lines, limit: Math.max(...lines.map(colourLimit)) };
  tracesByTrial.set(trial, made);
  return made;
}

export function useReadings(scene: Scene): { readings: number[]; limit: number } {
  const { lines, limit } = scaledTraces(scene);
  const sample = cursorSample(scene.trial);
  return {
    readings: useMemo(() => lines.map((line) => line[sample] ?? 0), [lines, sample]),
    limit,
  };
}

export function SensorFigure(scene: Scene): JSX.Element {
  const { head, trial } = scene;
  const { lines } = scaledTraces(scene);
  const series = useMemo(() => butterfly(lines), [lines]);
  const { name, unit } = displayOf(head.info.channels);
  const cursor = msOf(trial, cursorSample(trial));
  const [first, last] = [msOf(trial, 0), msOf(trial, trial.samples - 1)];
  const [isPlaying, setPlaying] = usePlayback((seconds) => {
    const next = (state.time.peek() ?? cursor) + Math.max(0.1, seconds * PLAYED_MS_PER_SECOND);
    scrub(next > last ? first : next);
    return true;
  });
  return (
    <Figure title="Sensors" note={`${lines.length} ${name}; window shaded`} class="plot">
      <Traces
        series={series}
        x={timeAxis(trial)}
        y={{ label: `Field (${unit})` }}
        label="Sensor traces over time"
        shaded={windowMs(firstAnswer()?.estimate)}
        cursor={cursor}
        onScrub={scrub}
      />
      <div class="transport">
        <IconButton
          icon={isPlaying ? 'pause' : 'play'}
          label={isPlaying ? 'Pause' : 'Play'}
          onClick={() => setPlaying(!isPlaying)}
        />
        <input
          type="range"
          aria-label="Time"
          aria-valuetext={`${Math.round(cursor) || 0} ms`}
          min={-100}
          max={398}
          step={2}
          value={cursor}
          onInput={(event) => scrub(event.currentTarget.valueAsNumber)}
        />
      </div>
    </Figure>
  );
}

export function FieldFigure(scene: Scene): JSX.Element {
  const time = `${Math.round(msOf(scene.trial, cursorSample(scene.trial))) || 0} ms`;
  return (
    <Figure title={state.eeg.value ? 'MEG' : 'Field'} note={`at ${time}`} class="plot">
      <FieldMap
        channels={scene.head.info.channels}
        {...useReadings(scene)}
        label={`Map of the field at ${time}`}
      />
    </Figure>
  );
}

export function CoursesFigure({ trial }: Scene): JSX.Element {
  const [methods, all] = [shownMethods.value, answers.value];
  const series = useMemo((): Series[] => {
    const estimated = methods.map((method): Series => {
      const answer = all[method];
      // A moment and its orientation can both change sign; each is shown along its true partner.
      const lines = answer?.estimate.sources.map(({ momentNam, orientation }, e) => {
        const partner =
          answer.trial.truth[answer.score.pairs.find((pair) => pair.estimate === e)?.truth ?? -1];
        const along = orientation.reduce(
          (sum, part, axis) => sum + part * (partner?.orientation[axis] ?? part),
          0,
        );
        return along < 0 ? momentNam.map((value) => -value) : momentNam;
      });
      return { lines: lines ?? [], colour: colourOf(method), opacity: 0.85, width: 1.5 };
    });
    return [
      ...estimated,
      { lines: trial.truth.map((source) => source.momentNam), isDashed: true, width: 1.25 },
    ];
  }, [methods, all, trial]);
  return (
    <Figure title="Time courses" note="true ones dashed" class="plot">
      <Traces
        series={series}
        x={timeAxis(trial)}
        y={{ label: 'Moment (nAm)' }}
        label="True and estimated time courses"
        cursor={msOf(trial, cursorSample(trial))}
        onScrub={scrub}
      />
    </Figure>
  );
}

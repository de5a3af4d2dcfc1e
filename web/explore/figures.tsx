/** The live figures of the current trial, which Explore and the lessons share. */
import type { JSX } from 'preact';
import { useMemo } from 'preact/hooks';
import { colourOf } from '../../shared/figures/palette.js';
import { type MethodId, methodOf } from '../../shared/settings.js';
import type { Trial } from '../../shared/types.js';
import { displayOf, smoother, tracesOf } from '../plots/field.js';
import { FieldMap } from '../plots/field-map.js';
import { butterfly, msOf, timeAxis, windowMs } from '../plots/time.js';
import { type Series, Traces } from '../plots/traces.js';
import { Brain, type BrainProps, type Handle } from '../scene/brain.js';
import type { Marker } from '../scene/markers.js';
import { largestSize, paintOfEstimate } from '../scene/paints.js';
import type { Head } from '../state/head.js';
import { addSource, changeSource, removeSource, sources } from '../state/sources.js';
import { state, update } from '../state/store.js';
import { type Answer, answers, trial as currentTrial, shownMethods } from '../state/trial.js';
import { Swatch } from '../ui/controls.js';
import { Figure } from '../ui/figure.js';
import { termOf } from '../ui/glossary.js';
import { IconButton } from '../ui/icons.js';
import { usePlayback } from '../ui/use-playback.js';
import { hidesAnswers } from './tour.js';

export interface Scene {
  head: Head;
  trial: Trial;
}

const HELMET_SMOOTHING_MM = 17;
const PLAYED_MS_PER_SECOND = 30;
const helmetSmoothers = new WeakMap<Head, ReturnType<typeof smoother>>();

export function truthMarkers(): Marker[] {
  return sources.value.map(({ index, tiltDeg }, i) => ({
    at: index,
    kind: 'truth',
    label: `${i + 1}`,
    orientation: tiltDeg === undefined ? undefined : currentTrial.value?.truth[i]?.orientation,
  }));
}

export function sourceHandles(): Handle[] {
  return sources.value.map(({ index }, i) => ({
    index,
    onMove: (to) => changeSource(i, { index: to }),
    onRemove: () => removeSource(i),
  }));
}

/** For a figure about one source: a click moves the first, or adds it. */
export function firstSourceControls(): Pick<BrainProps, 'handles' | 'onPick'> {
  const [first] = sourceHandles();
  return first ? { handles: [first], onPick: first.onMove } : { onPick: addSource };
}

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
  const made = { lines, limit: 0.8 * Math.max(...lines.map(largestSize)) };
  tracesByTrial.set(trial, made);
  return made;
}

function useReadings(scene: Scene): { readings: number[]; limit: number } {
  const { lines, limit } = scaledTraces(scene);
  const sample = cursorSample(scene.trial);
  return {
    readings: useMemo(() => lines.map((line) => line[sample] ?? 0), [lines, sample]),
    limit,
  };
}

function useHelmetField(scene: Scene, isShown: boolean): Float32Array | null {
  const { head } = scene;
  const { readings, limit } = useReadings(scene);
  return useMemo(() => {
    if (!isShown || !head.anatomy.helmet) return null;
    const smooth =
      helmetSmoothers.get(head) ??
      smoother(
        head.anatomy.helmet.positions,
        displayOf(head.info.channels).positions,
        HELMET_SMOOTHING_MM,
      );
    helmetSmoothers.set(head, smooth);
    return smooth(readings.map((reading) => reading / (0.85 * limit || 1)));
  }, [head, readings, limit, isShown]);
}

function MethodPanel({
  method,
  field,
  head,
  trial,
}: Scene & { method: MethodId; field: Float32Array | null }): JSX.Element {
  const answer = hidesAnswers() ? undefined : answers.value[method];
  const { label } = methodOf(method);
  const colour = colourOf(method);
  const found = answer?.estimate.sources ?? [];
  const paint = useMemo(
    () => answer && paintOfEstimate(answer.estimate, colour, head.info.sources),
    [answer, colour, head],
  );
  const lines = answer?.score.pairs.flatMap((pair) => {
    const [from, to] = [found[pair.estimate]?.index, sources.value[pair.truth]?.index];
    return from === undefined || to === undefined ? [] : { from, to, colour };
  });
  return (
    <div
      class={`method-panel${answer?.trial === trial || hidesAnswers() ? '' : ' stale'}`}
      data-method={method}
    >
      <Brain
        anatomy={head.anatomy}
        label={`The cortex with the true sources and ${label}'s`}
        paint={paint}
        field={field}
        lines={lines}
        markers={[
          ...truthMarkers(),
          ...found.map(
            ({ index, region }): Marker => ({
              at: index,
              kind: 'estimate',
              colour,
              radiusMm: region?.radiusMm,
            }),
          ),
        ]}
        handles={sourceHandles()}
        onPick={addSource}
      />
      <p class="verdict">
        <span {...termOf(label)}>
          <Swatch colour={colour} />
          {label}
        </span>
        {answer && (
          <>
            <b class="error">{answer.score.errorMm.toFixed(1)} mm</b>
            <span class="note">error</span>
          </>
        )}
      </p>
    </div>
  );
}

/** The chosen methods side by side, under one camera. */
export function MethodPanels({ hasHelmet, ...scene }: Scene & { hasHelmet: boolean }): JSX.Element {
  const methods = shownMethods.value;
  const field = useHelmetField(scene, hasHelmet && state.helmet.value);
  return (
    <div class="method-panels" data-count={methods.length}>
      {methods.map((method) => (
        <MethodPanel key={method} method={method} field={field} {...scene} />
      ))}
    </div>
  );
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

import type { JSX } from 'preact';
import { useMemo } from 'preact/hooks';
import { displayOf, tracesOf } from '../plots/field.js';
import { butterfly, msOf, rowsOf, timeAxis, windowMs } from '../plots/time.js';
import { Traces } from '../plots/traces.js';
import { useLatest } from '../state/latest.js';
import { state, update } from '../state/store.js';
import { answers, quboSettings } from '../state/trial.js';
import { NoiseSlider } from '../trial/controls.js';
import type { Scene } from '../trial/with-scene.js';
import { Slider } from '../ui/controls.js';
import { ACCENT, type Lesson } from './lesson.js';
import { Part } from './parts.js';

const SHOWN_PATTERNS = 100;

function WhiteningLesson({ head, trial }: Scene): JSX.Element {
  const { channels } = head.info;
  const raw = useMemo(() => butterfly(tracesOf(trial, channels)), [trial, channels]);
  const { value: white } = useLatest(async () => {
    const { whitened, whitenedPower } = await head.worker.call(
      'explain',
      trial,
      [],
      quboSettings.peek(),
    );
    return {
      traces: butterfly(rowsOf(whitened, trial.samples).slice(0, SHOWN_PATTERNS)),
      power: [{ lines: [whitenedPower], colour: ACCENT }],
    };
  }, [head, trial]);
  const answer = answers.value.qubo;
  const shared = { x: timeAxis(trial), shaded: windowMs(answer?.estimate) };
  const length = state.windowMs.value;
  return (
    <div class="stack">
      <Part caption="As measured. Neighbouring sensors share much of their noise.">
        <Traces
          {...shared}
          series={raw}
          y={{ label: `Field (${displayOf(channels).unit})` }}
          label="Sensor traces"
        />
      </Part>
      <Part
        caption={`Whitened: the first ${SHOWN_PATTERNS} of the independent patterns, each with the same noise.`}
      >
        {white && (
          <Traces
            {...shared}
            series={white.traces}
            y={{ label: 'Whitened field (no unit)' }}
            label="Whitened traces"
          />
        )}
      </Part>
      <Part caption="Their power. The shaded window is centred on its peak.">
        {white && (
          <Traces
            {...shared}
            series={white.power}
            y={{ label: 'Mean square (no unit)' }}
            label="Whitened power"
            cursor={answer && msOf(trial, answer.estimate.window.peak)}
          />
        )}
      </Part>
      <div class="row even">
        <NoiseSlider />
        <Slider
          label="Window"
          min={10}
          max={400}
          step={10}
          value={length}
          shown={`${length} ms`}
          onChange={(to) => update({ windowMs: to })}
        />
        <p class="finding">
          QUBO's error: <b>{answer?.score.errorMm.toFixed(1)} mm</b>
        </p>
      </div>
    </div>
  );
}

export const whitening: Lesson = {
  name: 'Noise and window',
  title: 'Noise, whitening and the window',
  paragraphs: [
    'The rest of the brain never rests, and its fields are as large as the one we want. Averaging repeats of an experiment shrinks that noise, with the square root of their number.',
    'What remains is uneven, and shared between sensors. Whitening rescales and unmixes the data until every direction is equally noisy, so that a plain sum of squares is a fair measure of fit. The paper then keeps only 80 ms around the strongest moment.',
  ],
  formula: String.raw`\tilde Y = C^{-1/2}\,Y \qquad \tilde G = C^{-1/2}\,G`,
  legend: 'C is the covariance of the noise between sensors. Data and gain are whitened alike.',
  task: 'Raise the noise until the window lands in the wrong place. Then widen the window: does more data always help?',
  Figure: WhiteningLesson,
};

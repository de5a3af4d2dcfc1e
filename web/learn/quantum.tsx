import type { JSX } from 'preact';
import { useMemo } from 'preact/hooks';
import { inPercent } from '../../shared/formats/units.js';
import { Traces } from '../plots/traces.js';
import { Brain } from '../scene/brain.js';
import type { Marker } from '../scene/markers.js';
import { useLatest } from '../state/latest.js';
import { state, update } from '../state/store.js';
import { quboSettings } from '../state/trial.js';
import { truthMarkers } from '../trial/source-marks.js';
import type { Scene } from '../trial/with-scene.js';
import { Slider, Steps } from '../ui/controls.js';
import { ACCENT, type Lesson, QUIET } from './lesson.js';
import { Bars, Part } from './parts.js';

const QUBITS = 8;
const DURATIONS = [1, 3, 10, 30, 100, 300];
const CERTAIN_RADIUS_MM = 16;

function QuantumLesson({ head, trial }: Scene): JSX.Element {
  const settings = quboSettings.value;
  const { value: found } = useLatest(async () => {
    const sources = Math.min(QUBITS, Number(settings.sources));
    const qubo = await head.worker.call('buildQubo', trial, {
      ...settings,
      sources,
      candidates: QUBITS,
    });
    return {
      candidates: qubo.candidates,
      ...(await head.worker.call('annealQuantum', qubo, DURATIONS)),
    };
  }, [head, trial, settings]);
  const { levels = [], runs = [], candidates = [] } = found ?? {};
  const series = useMemo(
    () =>
      [1, 2, 3].map((level) => ({
        lines: [levels.map((all) => (all[level] ?? 0) - (all[0] ?? 0))],
        colour: level === 1 ? ACCENT : QUIET,
        width: level === 1 ? 2.5 : 1.25,
      })),
    [found],
  );
  const last = Math.max(1, levels.length - 1);
  const frame = Math.min(state.step.value ?? last, last);
  const run = runs.find(({ duration }) => duration >= state.duration.value) ?? runs.at(-1);
  const gaps = series[0]?.lines[0] ?? [];
  const seek = (share: number): void => update({ step: Math.round(share * last) });
  return (
    <div class="split">
      <Part
        caption={`The ${QUBITS} best candidates. The area of each circle is the probability that its qubit is on.`}
      >
        <Brain
          anatomy={head.anatomy}
          label="The cortex with each candidate's probability"
          markers={[
            ...candidates.map(
              (at, i): Marker => ({
                at,
                kind: 'estimate',
                colour: ACCENT,
                radiusMm: CERTAIN_RADIUS_MM * Math.sqrt(run?.on[frame]?.[i] ?? 0),
              }),
            ),
            ...truthMarkers(),
          ]}
        />
      </Part>
      {run && (
        <div class="side">
          <Part caption="The next three levels, above the lowest. Blue is the gap.">
            <Traces
              series={series}
              x={{ first: 0, step: 1 / last, label: 'Progress' }}
              y={{ label: 'Energy above the lowest' }}
              label="The lowest levels during the anneal"
              cursor={frame / last}
              onScrub={seek}
            />
          </Part>
          <Slider
            label="Progress"
            min={0}
            max={last}
            value={frame}
            shown={inPercent(frame / last)}
            onChange={(step) => update({ step })}
          />
          <Steps
            label="Annealing time"
            steps={DURATIONS}
            value={run.duration}
            shown={`${run.duration}`}
            onChange={(duration) => update({ duration })}
          />
          <Bars
            rows={runs.map(({ duration, chance }) => ({
              name: `Time ${duration}`,
              share: chance.at(-1) ?? 0,
              shown: inPercent(chance.at(-1) ?? 0),
              isMain: duration === run.duration,
            }))}
          />
          <p class="finding">
            The bars are the chance of ending on the best state. Here it is{' '}
            <b>{inPercent(run.chance[frame] ?? 0)}</b> so far. The smallest gap is{' '}
            {Math.min(...Array.from(gaps)).toFixed(3)}.
          </p>
        </div>
      )}
    </div>
  );
}

export const quantum: Lesson = {
  name: 'Why a QUBO',
  title: 'Why a QUBO: quantum annealing',
  paragraphs: [
    'A QUBO is the one problem that a quantum annealer takes. Each switch becomes a qubit. A strong transverse field first puts every qubit half on and half off, and is then turned down while the QUBO is turned up.',
    'If that is done slowly enough, the qubits stay in their lowest level, which ends as the best answer. The smaller the gap to the next level, the slower it must go. Here the gap nearly closes at the end, since neighbouring candidates fit almost equally well.',
    'This is the Schrödinger equation for eight qubits, solved on your device. As the paper says of its own results, it shows no quantum advantage: there are only 256 answers to try.',
  ],
  formula: String.raw`H(s) = -(1-s)\sum_i \sigma_i^x + s\,E(z)`,
  legend:
    'The progress s runs from 0 to 1. σˣ flips a qubit, and E is the QUBO, scaled so that its largest Ising coefficient is 1.',
  task: 'Move the progress from 0 to 100%, and watch the probability gather. Then shorten the annealing time: how much of the chance is lost?',
  Figure: QuantumLesson,
};

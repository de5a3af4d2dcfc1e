import type { JSX } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { Brain } from '../scene/brain.js';
import type { Marker } from '../scene/markers.js';
import { pointAt } from '../state/anatomy.js';
import { state, update } from '../state/store.js';
import { answers, currentAnswer } from '../state/trial.js';
import { truthMarkers } from '../trial/source-marks.js';
import type { Scene } from '../trial/with-scene.js';
import { Slider } from '../ui/controls.js';
import { ACCENT, energyOf, HIGHLIGHT, type Lesson, QUIET, signed, useQubo } from './lesson.js';
import { Bars, Part } from './parts.js';
import { QuboMatrix } from './qubo-matrix.js';

const MOST_PICKS = 30;

function outcome(yours: number, annealers: number, count: number): string {
  if (count === 0) return 'Nothing is switched on. Click the cortex, or a row of the matrix.';
  if (!currentAnswer('qubo')) return 'The annealer has no answer to this QUBO yet.';
  if (Math.abs(yours - annealers) < 1e-6) return 'You have matched the annealer.';
  return yours < annealers
    ? 'You have beaten the annealer!'
    : `With ${count} on, you are ${signed(yours - annealers)} above the annealer.`;
}

function QuboLesson(scene: Scene): JSX.Element {
  const { anatomy } = scene.head;
  const qubo = useQubo(scene);
  const [pointed, setPointed] = useState<number | null>(null);
  const candidates = qubo?.candidates ?? [];
  const position = (variable: number): ReturnType<typeof pointAt> =>
    pointAt(anatomy.sources, candidates[variable] ?? 0);
  const order = useMemo(
    () => [...candidates.keys()].sort((a, b) => position(a).x - position(b).x),
    [qubo],
  );
  const picks = [...new Set(state.picks.value)].filter((variable) => variable < candidates.length);
  const toggle = (variable: number): void =>
    update({
      picks: picks.includes(variable)
        ? picks.filter((other) => other !== variable)
        : [...picks, variable].slice(-MOST_PICKS),
    });
  const disc = (variable: number, colour: string): Marker => ({
    at: candidates[variable] ?? 0,
    kind: 'estimate',
    colour,
  });
  const estimate = answers.value.qubo?.estimate;
  const annealers = estimate?.qubo?.relativeEnergy ?? 0;
  const yours = qubo ? energyOf(qubo, picks) : 0;
  // The rings would give the contest away.
  const isMatched = estimate !== undefined && picks.length > 0 && yours < annealers + 1e-6;
  const factor = state.countPenalty.value;

  return (
    <div class="split">
      <Part caption="Dots: the candidates. Click one to switch it on or off. The true sources appear once you match the annealer.">
        <Brain
          anatomy={anatomy}
          label="The cortex with the candidates"
          dots={[{ at: candidates, colour: QUIET }]}
          markers={[
            ...(isMatched ? truthMarkers() : []),
            ...picks.map((variable) => disc(variable, ACCENT)),
            ...(pointed === null ? [] : [disc(pointed, HIGHLIGHT)]),
          ]}
          pickable={[...picks.flatMap((variable) => candidates[variable] ?? []), ...candidates]}
          onPick={(source) => toggle(candidates.indexOf(source))}
        />
      </Part>
      {qubo && (
        <div class="side">
          <Part caption="Overlaps 2⟨Fᵢ, Fⱼ⟩, ordered left to right. Red pairs explain the same thing; blue pairs cancel.">
            <QuboMatrix
              qubo={qubo}
              order={order}
              shared={state.cardinality.value === 'no-k' ? 0 : 2 * qubo.penalty}
              picks={picks}
              pointed={pointed}
              onPoint={setPointed}
              onToggle={toggle}
            />
          </Part>
          <Bars
            rows={[
              { name: 'Your energy', share: yours / annealers, shown: signed(yours), isMain: true },
              {
                name: `Annealer's, with ${estimate?.sources.length ?? 0} on`,
                share: 1,
                shown: signed(annealers),
              },
            ]}
          />
          <p class="finding" role="status">
            {outcome(yours, annealers, picks.length)}
          </p>
          <Slider
            label="Count penalty λ"
            min={0}
            max={3}
            step={0.02}
            value={factor}
            shown={`${factor.toFixed(2)} × median`}
            onChange={(countPenalty) => update({ countPenalty })}
          />
          <div class="row">
            <button
              type="button"
              onClick={() =>
                update({
                  picks:
                    estimate?.sources
                      .map(({ index }) => candidates.indexOf(index))
                      .filter((i) => i >= 0)
                      .slice(0, MOST_PICKS) ?? [],
                })
              }
            >
              Show the annealer's
            </button>
            <button type="button" onClick={() => update({ picks: [] })}>
              Clear
            </button>
          </div>
        </div>
      )}
    </div>
  );
}

export const qubo: Lesson = {
  name: 'The QUBO',
  title: 'Switches, and an energy',
  paragraphs: [
    'Each candidate gets one fixed template, the field that it would contribute, and a switch. The task is to switch on those whose templates add up to the data.',
    'Multiplied out, the misfit has a term for each switch and one for each pair, and nothing else. That is a quadratic unconstrained binary optimization, or QUBO. An annealer, which the next lesson opens up, seeks its lowest energy. A penalty λ asks for k switches. Energies are in units of the data’s own, and lower is better.',
  ],
  formula: String.raw`\begin{aligned} E = {} & \Big\lVert Y - \sum_i z_i F_i \Big\rVert^2 \\ & + \lambda \Big(\sum_i z_i - k\Big)^2 - E_0 \end{aligned}`,
  legend:
    'zᵢ is 0 or 1, Fᵢ is a template, and k is the number of sources sought. E₀ makes the energy 0 with every switch off, so a good answer is negative.',
  task: 'Switch candidates on by hand, and try to beat the annealer. Then lower λ toward zero: how many does it want now?',
  Figure: QuboLesson,
};

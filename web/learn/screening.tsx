import type { JSX } from 'preact';
import { useMemo } from 'preact/hooks';
import { inPercent } from '../../shared/formats/units.js';
import { readingsOf } from '../plots/field.js';
import { FieldMap } from '../plots/field-map.js';
import { Brain } from '../scene/brain.js';
import type { Marker } from '../scene/markers.js';
import { paintOf } from '../scene/paints.js';
import { useLatest } from '../state/latest.js';
import { state, update } from '../state/store.js';
import { quboSettings } from '../state/trial.js';
import { sourceHandles, truthMarkers } from '../trial/source-marks.js';
import type { Scene } from '../trial/with-scene.js';
import { colourLimit } from '../ui/colours.js';
import { Choice } from '../ui/controls.js';
import { ACCENT, HIGHLIGHT, type Lesson, useQubo } from './lesson.js';
import { Bars, Part } from './parts.js';

const MOST_ROUNDS = 6;

function ScreeningLesson(scene: Scene): JSX.Element {
  const { head, trial } = scene;
  const qubo = useQubo(scene);
  const rounds = qubo?.rounds.slice(0, MOST_ROUNDS) ?? [];
  const seeds = rounds.map(({ seed }) => seed).filter((seed) => seed >= 0);
  const { value: residuals } = useLatest(
    () =>
      Promise.all(
        rounds.map(async (_, r) => {
          const { residualField, goodnessOfFit } = await head.worker.call(
            'explain',
            trial,
            seeds.slice(0, r),
            quboSettings.peek(),
          );
          return {
            readings: readingsOf(residualField, head.info.channels),
            left: 1 - goodnessOfFit,
          };
        }),
      ),
    [qubo],
  );
  const number = Math.min(state.round.value, rounds.length);
  const [round, residual] = [rounds[number - 1], residuals?.[number - 1]];
  const paint = useMemo(() => round && paintOf(round.scores, ACCENT, 0.5), [round]);
  const seedMarkers = seeds
    .slice(0, number)
    .map((at): Marker => ({ at, kind: 'estimate', colour: HIGHLIGHT }));
  const missed = trial.truth.flatMap(({ index }, i) =>
    qubo?.candidates.includes(index) ? [] : i + 1,
  );

  return (
    <div class="split">
      <Part caption="Blue: each place's score. Dots: this round's best, which become candidates. Orange: the seeds so far.">
        <Brain
          anatomy={head.anatomy}
          label="The cortex, coloured by the screening score"
          paint={paint}
          dots={[{ at: round?.listed ?? [], colour: '#0b3f70' }]}
          markers={[...truthMarkers(), ...seedMarkers]}
          handles={sourceHandles()}
        />
      </Part>
      {qubo && residuals && (
        <div class="side">
          <Choice
            label="Round"
            value={number}
            onChange={(to) => update({ round: to })}
            choices={rounds.map((_, r) => [r + 1, r === 0 ? 'Round 1' : `${r + 1}`])}
          />
          {residual && (
            <Part caption="The residual that this round scores, at the peak.">
              <FieldMap
                channels={head.info.channels}
                readings={residual.readings}
                limit={colourLimit(residuals[0]?.readings ?? [])}
                label="The residual field"
              />
            </Part>
          )}
          <Bars
            rows={residuals.map(({ left }, r) => ({
              name: `Left for round ${r + 1}`,
              share: left,
              shown: inPercent(left),
              isMain: r + 1 === number,
            }))}
          />
          <p class="finding">
            {qubo.candidates.length} of {head.info.sources} places are kept.{' '}
            {missed.length === 0 ? (
              'Every true source is among them.'
            ) : (
              <b>Not among them: source {missed.join(' and ')}.</b>
            )}
          </p>
        </div>
      )}
    </div>
  );
}

export const screening: Lesson = {
  name: 'Screening',
  title: 'Screening, round by round',
  paragraphs: [
    'There are far too many places to try them in every combination, so the paper first draws up a shortlist of candidates. Each place is scored by how much of the data it could explain alone.',
    'The strongest source and its neighbours would fill that list. So the best place becomes a seed, its field is subtracted, and what is left is scored again. Weaker sources then get their turn.',
  ],
  formula: String.raw`s_i(R)^2 = \lVert R\rVert^2 - \lVert R - \hat F_i(R)\rVert^2`,
  legend: 'R is the residual, and F̂ᵢ(R) is the best fit to it by a dipole at place i.',
  task: 'Step through the rounds. In which one is the residual only noise, and where do its candidates go?',
  Figure: ScreeningLesson,
};

import type { JSX } from 'preact';
import { useMemo } from 'preact/hooks';
import { inPercent } from '../../shared/formats/units.js';
import { readingsOf } from '../plots/field.js';
import { FieldMap } from '../plots/field-map.js';
import { Brain } from '../scene/brain.js';
import { paintOf } from '../scene/paints.js';
import { pointAt } from '../state/anatomy.js';
import { useLatest } from '../state/latest.js';
import { state, update } from '../state/store.js';
import { firstSourceControls, truthMarkers } from '../trial/source-marks.js';
import type { Scene } from '../trial/with-scene.js';
import { colourLimit } from '../ui/colours.js';
import { Slider } from '../ui/controls.js';
import { ACCENT, HIGHLIGHT, type Lesson } from './lesson.js';
import { NoSource, Part } from './parts.js';

function AmbiguityLesson({ head, trial }: Scene): JSX.Element {
  const [source] = trial.truth;
  const apart = state.apart.value;
  const { channels } = head.info;
  const { value: found } = useLatest(async () => {
    if (!source) return null;
    const { similarity, field } = await head.worker.call(
      'inspectSource',
      source.index,
      source.orientation,
    );
    const distance = (index: number): number =>
      pointAt(head.anatomy.sources, index).distanceTo(pointAt(source.positionMm, 0));
    const likeness = similarity.map((value, index) => (distance(index) >= apart ? value : -1));
    const twin = likeness.indexOf(likeness.reduce((a, b) => Math.max(a, b)));
    const data = field.map((value) => value * Math.max(1, source.amplitudeNam));
    const fit = await head.worker.call(
      'explain',
      { name: 'One source', nave: 1, firstTime: 0, sampleRate: 1, data },
      [twin],
      { ridge: 1e-6 },
    );
    const imitation = data.map((value, channel) => value - (fit.residualField[channel] ?? 0));
    const own = readingsOf(data, channels);
    const seen =
      1 - (Math.hypot(...readingsOf(fit.residualField, channels)) / Math.hypot(...own)) ** 2;
    return {
      seen,
      similarity,
      twin,
      distance: distance(twin),
      share: fit.goodnessOfFit,
      own,
      other: readingsOf(imitation, channels),
    };
  }, [head, source, apart]);
  const paint = useMemo(() => found && paintOf(found.similarity, ACCENT, 0.6), [found]);
  const limit = colourLimit(found?.own ?? []);

  return (
    <div class="split">
      <Part caption="Blue: places where a dipole can imitate source 1. The disc is the best of those far enough away.">
        <Brain
          anatomy={head.anatomy}
          label="The cortex, coloured by how well each place imitates the source"
          paint={paint}
          markers={[
            ...truthMarkers().slice(0, 1),
            ...(found ? [{ at: found.twin, kind: 'estimate' as const, colour: HIGHLIGHT }] : []),
          ]}
          {...firstSourceControls()}
        />
      </Part>
      {!source && <NoSource />}
      {source && found && (
        <div class="side">
          <div class="pair">
            <Part caption="Source 1">
              <FieldMap
                channels={channels}
                readings={found.own}
                limit={limit}
                label="The source's field"
              />
            </Part>
            <Part caption="The impostor">
              <FieldMap
                channels={channels}
                readings={found.other}
                limit={limit}
                label="The impostor's field"
              />
            </Part>
          </div>
          <p class="finding">
            A dipole <b>{found.distance.toFixed(0)} mm</b> away reproduces{' '}
            <b>{inPercent(found.seen)}</b> of this map, and <b>{inPercent(found.share)}</b> of what
            all the sensors see once the noise is evened out.
          </p>
          <Slider
            label="Keep the impostor at least"
            min={5}
            max={60}
            value={apart}
            shown={`${apart} mm away`}
            onChange={(to) => update({ apart: to })}
          />
        </div>
      )}
    </div>
  );
}

export const ambiguity: Lesson = {
  name: 'Why it is hard',
  title: 'Different sources, nearly the same field',
  paragraphs: [
    'Going from sources to a field is physics. Going back is a guess: a few hundred sensors must speak for thousands of places, each with three directions.',
    'Even a single dipole has look-alikes, and a little noise is enough to confuse them. So every method adds an assumption. Ours is that only a few places are active.',
  ],
  formula: String.raw`Y = G\,J + E`,
  legend:
    'Y is the data, sensors × time. G is the gain of all places, J their currents, and E noise. J has eighty times more rows than Y.',
  task: 'Drag the source from the surface toward the depth of a fold or the midline. How far away can an impostor be, and still reproduce 90% of the map?',
  Figure: AmbiguityLesson,
};

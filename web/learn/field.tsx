import type { JSX } from 'preact';
import { useMemo } from 'preact/hooks';
import { inPercent } from '../../shared/formats/units.js';
import type { Vec3 } from '../../shared/types.js';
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
import { ACCENT, HIGHLIGHT, type Lesson, QUIET } from './lesson.js';
import { Bars, NoSource, Part } from './parts.js';

const SENSOR_SPAN_MM = 255;

function FieldLesson({ head, trial }: Scene): JSX.Element {
  const [source] = trial.truth;
  const tilt = state.tilt.value;
  const { value: seen } = useLatest(async () => {
    if (!source) return null;
    const lying = await head.worker.call('inspectSource', source.index, source.orientation);
    const [best, , worst] = lying.axes;
    const angle = (tilt * Math.PI) / 180;
    const direction = best.map(
      (part, axis) => part * Math.cos(angle) + (worst[axis] ?? 0) * Math.sin(angle),
    ) as Vec3;
    const [strongest, turned] = await Promise.all(
      [best, direction].map((way) => head.worker.call('inspectSource', source.index, way)),
    );
    const readings = (field: ArrayLike<number> = []): number[] =>
      readingsOf(field, head.info.channels).map((value) => value * source.amplitudeNam);
    return {
      source,
      lying,
      direction,
      visibility: turned?.visibility ?? 0,
      readings: readings(turned?.field),
      limit: colourLimit(readings(strongest?.field)),
    };
  }, [head, source, tilt]);
  const sensitivity = seen?.lying.sensitivity;
  const paint = useMemo(() => sensitivity && paintOf(sensitivity, ACCENT, 0.2), [sensitivity]);
  const center = pointAt(head.anatomy.sources, seen?.source.index ?? 0);
  const depth = Math.min(
    ...head.info.channels.map(({ positionMm }) => pointAt(positionMm, 0).distanceTo(center)),
  );

  return (
    <div class="split">
      <Part caption="Blue: how well the sensors see a source that lies along the cortex's normal. Grey dots are the sensors.">
        <Brain
          anatomy={head.anatomy}
          label="The cortex, coloured by how visible each place is"
          paint={paint}
          spanMm={state.inflated.value ? undefined : SENSOR_SPAN_MM}
          dots={
            state.inflated.value
              ? []
              : [
                  {
                    at: head.info.channels.flatMap(({ type, positionMm }) =>
                      type === 'grad' ? [] : [positionMm],
                    ),
                    colour: QUIET,
                  },
                ]
          }
          markers={truthMarkers()
            .slice(0, 1)
            .map((marker) => ({ ...marker, colour: HIGHLIGHT, orientation: seen?.direction }))}
          {...firstSourceControls()}
        />
      </Part>
      {!source && <NoSource />}
      {source && seen && (
        <div class="side">
          <Part
            caption={`The field of ${source.amplitudeNam.toFixed(0)} nAm along the orange arrow, ${depth.toFixed(0)} mm from the nearest sensor.`}
          >
            <FieldMap
              channels={head.info.channels}
              readings={seen.readings}
              limit={seen.limit}
              label="The field of this source alone"
            />
          </Part>
          <Slider
            label="Turn it from tangential to radial"
            min={0}
            max={90}
            value={tilt}
            shown={`${tilt}°`}
            onChange={(to) => update({ tilt: to })}
          />
          <Bars
            rows={[
              {
                name: 'As turned',
                share: seen.visibility,
                shown: inPercent(seen.visibility),
                isMain: true,
              },
              {
                name: 'Along the normal',
                share: seen.lying.visibility,
                shown: inPercent(seen.lying.visibility),
              },
            ]}
          />
          <p class="note">Signal, against the best-placed source in the head.</p>
        </div>
      )}
    </div>
  );
}

export const field: Lesson = {
  name: 'Source to field',
  title: 'From a source to a field',
  paragraphs: [
    'When some ten thousand neurons are active together, their currents add up to one small arrow: a dipole. Its magnetic field leaves the head on one side of the arrow and returns on the other.',
    'The field fades quickly with depth. It also depends on direction: a dipole that points straight out of the head makes almost none, because the currents that return through the brain cancel it.',
  ],
  formula: String.raw`\mathbf b = G_i\,\mathbf q`,
  legend:
    'b holds the sensor readings, q is the dipole, and the gain Gᵢ is the field of a unit dipole along x, y and z at place i.',
  task: 'Turn the dipole to radial and watch its field vanish. Then inflate the cortex: are the crowns of the folds easier to see, or their walls?',
  Figure: FieldLesson,
};

/** The sensors, the digitised head and the template together, from three sides. */
import type { JSX } from 'preact';
import { useMemo } from 'preact/hooks';
import { inHead } from '../state/anatomy.js';
import { Swatch } from '../ui/controls.js';
import { Figure } from '../ui/figure.js';
import type { OpenStudy } from './analysis.js';

type Flat = [right: number, down: number];

const SIDES: [name: string, flatten: (x: number, y: number, z: number) => Flat][] = [
  ['From the right', (_, y, z) => [y - 10, 35 - z]],
  ['From behind', (x, _, z) => [x, 35 - z]],
  ['From above', (x, y) => [x, 10 - y]],
];
const OUTLINE_STEPS = 60;

/** The farthest point in each direction. */
function outlineOf(points: Flat[]): string {
  const farthest = new Map<number, Flat>();
  for (const point of points) {
    const step = Math.round((Math.atan2(...point) / Math.PI) * (OUTLINE_STEPS / 2));
    if (Math.hypot(...point) > Math.hypot(...(farthest.get(step) ?? []))) farthest.set(step, point);
  }
  return `M${[...farthest]
    .sort(([a], [b]) => a - b)
    .map(([, point]) => point.map(Math.round).join(' '))
    .join(' ')}z`;
}

function layersOf({ info, geometry, template }: OpenStudy) {
  const sensors = (isEeg: boolean): number[] =>
    info.channels.flatMap(({ type, positionMm }) =>
      (type === 'eeg') === isEeg && Number.isFinite(positionMm[0]) ? positionMm : [],
    );
  return [
    {
      name: "The template's scalp",
      colour: '#b59a85',
      points: inHead(template.scalp.positionsMm, info.registration.headToMniMm),
    },
    { name: 'Possible sources', colour: '#8d95a3', points: geometry.positionsMm },
    { name: 'MEG sensors', colour: '#2382cf', size: 5, points: sensors(false) },
    { name: 'Head shape', colour: '#e2601a', size: 3, points: geometry.headShapeMm },
    { name: 'Electrodes', colour: '#0a9f77', size: 5, points: sensors(true) },
    { name: 'Ears and nasion', colour: '#cc79a7', size: 9, points: geometry.fiducialsMm },
  ].filter(({ points }) => points.length > 0);
}

export function HeadFit({ study }: { study: OpenStudy }): JSX.Element {
  const drawn = useMemo(() => {
    const layers = layersOf(study);
    const sides = SIDES.map(([name, flatten]) => (
      <svg
        key={name}
        viewBox="-150 -155 300 315"
        role="img"
        aria-label={`The fit ${name.toLowerCase()}`}
      >
        {layers.map(({ points, colour, size }) => {
          const flat = Array.from({ length: points.length / 3 }, (_, i) =>
            flatten(points[3 * i] ?? 0, points[3 * i + 1] ?? 0, points[3 * i + 2] ?? 0),
          );
          return size ? (
            <path
              key={colour}
              d={flat.map((at) => `M${at.map(Math.round).join(' ')}h0`).join('')}
              stroke={colour}
              stroke-width={size}
              stroke-linecap="round"
              opacity="0.8"
            />
          ) : (
            <path
              key={colour}
              d={outlineOf(flat)}
              fill={colour}
              fill-opacity="0.25"
              stroke={colour}
              stroke-linejoin="round"
            />
          );
        })}
        <text y="-144" text-anchor="middle">
          {name}
        </text>
      </svg>
    ));
    return { layers, sides };
  }, [study]);
  return (
    <Figure
      title="How the head fits"
      note="The head's points should lie on the scalp, and MEG sensors outside it."
      class="head-fit"
      offersSvg
    >
      <div class="sides">{drawn.sides}</div>
      <p class="row note">
        {drawn.layers.map(({ name, colour }) => (
          <span key={name}>
            <Swatch colour={colour} />
            {name}
          </span>
        ))}
      </p>
    </Figure>
  );
}

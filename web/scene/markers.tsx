/** Marks over the brain. They are not part of the 3D scene, so no fold can hide them. */
import type { JSX } from 'preact';
import { Vector3 } from 'three';
import type { Vec3 } from '../../shared/types.js';
import { figureScale } from '../ui/figure-scale.js';
import type { Projection, Spot } from './projection.js';

/** A source of the head, or any point. */
type Place = number | Vec3;

export interface Marker {
  at: Place;
  /** A true source is a numbered ring, and an estimate a disc. */
  kind: 'truth' | 'estimate';
  label?: string;
  colour?: string;
  radiusMm?: number | undefined;
  /** Of its current, for an arrow. */
  orientation?: Vec3 | undefined;
}

export interface Marks {
  markers?: Marker[] | undefined;
  lines?: { from: Place; to: Place; colour: string }[] | undefined;
  dots?: { at: Place[]; colour: string }[] | undefined;
}

/** Behind this depth a mark is on the far side, and is drawn so. */
const FAR_SIDE_MM = -8;
const ARROW_PIXELS = 30;
const COMPASS_ROOM_PIXELS = 280;
const AXES = [
  ['R', new Vector3(1, 0, 0)],
  ['A', new Vector3(0, 1, 0)],
  ['S', new Vector3(0, 0, 1)],
] as const;

function spotOf(projection: Projection, place: Place): Spot {
  return typeof place === 'number'
    ? projection.source(place)
    : projection.point(new Vector3(...place));
}

function Dots({ spots, colour }: { spots: Spot[]; colour: string }): JSX.Element {
  const path = (isFar: boolean): string =>
    spots
      .flatMap(({ x, y, depth }) =>
        depth < FAR_SIDE_MM === isFar ? `M${x.toFixed(1)} ${y.toFixed(1)}h0` : [],
      )
      .join('');
  return (
    <g stroke={colour} stroke-linecap="round">
      <path d={path(true)} stroke-width={4 * figureScale.value} opacity="0.3" />
      <path d={path(false)} stroke-width={5 * figureScale.value} opacity="0.85" />
    </g>
  );
}

/** Shorter where it points toward the viewer, or away. */
function Arrow({ marker, projection }: { marker: Marker; projection: Projection }): JSX.Element {
  const [x, y] = projection.direction(marker.orientation ?? [0, 0, 0]);
  const length = 14 + ARROW_PIXELS * Math.hypot(x, y);
  return (
    <path
      class="arrow"
      transform={`rotate(${(180 * Math.atan2(y, x)) / Math.PI})`}
      d={`M0-2H${length - 10}v-4.5l11 6.5-11 6.5V2H0z`}
      fill={marker.colour ?? '#14171c'}
    />
  );
}

function Mark({ marker, projection }: { marker: Marker; projection: Projection }): JSX.Element {
  const { x, y, depth } = spotOf(projection, marker.at);
  const { kind, label, colour, radiusMm } = marker;
  return (
    <g
      class={`mark ${kind}${depth < FAR_SIDE_MM ? ' far' : ''}`}
      transform={`translate(${x} ${y}) scale(${figureScale.value})`}
      data-source={typeof marker.at === 'number' ? marker.at : undefined}
    >
      {radiusMm !== undefined && projection.inflation === 0 && (
        <circle
          class="region"
          r={(radiusMm * projection.pixelsPerMm) / figureScale.value}
          fill={colour}
          stroke={colour}
        />
      )}
      {marker.orientation && <Arrow marker={marker} projection={projection} />}
      {kind === 'truth' && <circle class="halo" r="12" />}
      {kind === 'truth' ? (
        <circle class="ring" r="12" />
      ) : (
        <circle class="disc" r="6.5" fill={colour} />
      )}
      {label && (
        <text x={kind === 'truth' ? 14 : 9} y={kind === 'truth' ? -11 : -8}>
          {label}
        </text>
      )}
    </g>
  );
}

/** Right, anterior and superior, with a bar for scale. */
function Compass({ projection }: { projection: Projection }): JSX.Element {
  const { anatomy, height, width, pixelsPerMm } = projection;
  const origin = projection.point(anatomy.center);
  return (
    <g class="compass">
      <g transform={`translate(34 ${height - 34})`}>
        {AXES.map(([name, axis]) => {
          const tip = projection.point(
            anatomy.center.clone().addScaledVector(axis, 15 / pixelsPerMm),
          );
          const [x, y] = [tip.x - origin.x, tip.y - origin.y];
          return (
            Math.hypot(x, y) > 6 && (
              <g key={name}>
                <line x2={x} y2={y} />
                <text x={x * (1 + 8 / Math.hypot(x, y))} y={y * (1 + 8 / Math.hypot(x, y)) + 4}>
                  {name}
                </text>
              </g>
            )
          );
        })}
      </g>
      {projection.inflation === 0 && (
        <g transform={`translate(${width - 22 - 10 * pixelsPerMm} ${height - 12})`}>
          <line x1={-10 * pixelsPerMm} x2={10 * pixelsPerMm} />
          <text y="-6">20 mm</text>
        </g>
      )}
    </g>
  );
}

export function Overlay({
  projection,
  markers = [],
  lines = [],
  dots = [],
}: Marks & { projection: Projection }): JSX.Element {
  return (
    <svg class="overlay" width={projection.width} height={projection.height} aria-hidden="true">
      {dots.map(({ at, colour }, i) => (
        <Dots key={i} spots={at.map((place) => spotOf(projection, place))} colour={colour} />
      ))}
      {lines.map(({ from, to, colour }, i) => {
        const [a, b] = [spotOf(projection, from), spotOf(projection, to)];
        return (
          <line key={i} class="error-line" x1={a.x} y1={a.y} x2={b.x} y2={b.y} stroke={colour} />
        );
      })}
      {markers.map((marker, i) => (
        <Mark key={i} marker={marker} projection={projection} />
      ))}
      {projection.width >= COMPASS_ROOM_PIXELS && <Compass projection={projection} />}
    </svg>
  );
}

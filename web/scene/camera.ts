/** The one camera that every view of the brain shares, and the gestures that move it. */
import { computed, signal } from '@preact/signals';
import type { JSX } from 'preact';
import { useMemo } from 'preact/hooks';
import { state, update, valuesOf } from '../state/store.js';
import { prefersStillness } from '../state/theme.js';
import type { Pose } from './projection.js';

export const pose = computed<Pose>(() => valuesOf(['azimuth', 'elevation', 'zoom']));

export const STANDARD_VIEWS = {
  Left: [-90, 0],
  Right: [90, 0],
  Top: [180, 90],
  Front: [0, 0],
  Back: [180, 0],
} as const;
export const ARROWS: Record<string, [x: number, y: number]> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};

const TWEEN_MS = 450;
const DEGREES_PER_PIXEL = 0.45;
const CLICK_SLOP_PIXELS = 5;

const clamp = (value: number, low: number, high: number): number =>
  Math.min(high, Math.max(low, value));
const wrapped = (degrees: number): number => ((((degrees + 180) % 360) + 360) % 360) - 180;

function tween(apply: (share: number) => void): void {
  const start = performance.now();
  const step = (): void => {
    const share = prefersStillness() ? 1 : Math.min(1, (performance.now() - start) / TWEEN_MS);
    apply(share * share * (3 - 2 * share));
    if (share < 1) requestAnimationFrame(step);
  };
  step();
}

/** From 0, folded, to 1, inflated. */
export const inflation = signal(0);
state.inflated.subscribe((isInflated) => {
  const from = inflation.peek();
  if (from === Number(isInflated)) return;
  tween((share) => {
    if (state.inflated.peek() === isInflated)
      inflation.value =
        share === 1 ? Number(isInflated) : from + (Number(isInflated) - from) * share;
  });
});

function turnTo(azimuth: number, elevation: number): void {
  const tenth = (value: number): number => Math.round(10 * value) / 10;
  update({ azimuth: tenth(wrapped(azimuth)), elevation: tenth(clamp(elevation, -90, 90)) });
}

export function flyTo(azimuth: number, elevation: number): void {
  const from = pose.peek();
  tween((share) =>
    turnTo(
      from.azimuth + wrapped(azimuth - from.azimuth) * share,
      from.elevation + (elevation - from.elevation) * share,
    ),
  );
}

function turnBy(x: number, y: number): void {
  turnTo(
    pose.peek().azimuth + x * DEGREES_PER_PIXEL,
    pose.peek().elevation + y * DEGREES_PER_PIXEL,
  );
}

function zoomBy(factor: number): void {
  update({ zoom: Math.round(1000 * clamp(pose.peek().zoom * factor, 0.5, 4)) / 1000 });
}

/** Dragging turns, pinching or Ctrl with the wheel zooms, and a press that stays put is a click. */
export function useOrbit(onClick: (x: number, y: number) => void): JSX.IntrinsicElements['div'] {
  const gesture = useMemo(() => ({ pointers: new Map<number, PointerEvent>(), travel: 0 }), []);
  const { pointers } = gesture;
  const gap = (a: PointerEvent, b: PointerEvent): number =>
    Math.hypot(a.clientX - b.clientX, a.clientY - b.clientY);
  return {
    onPointerDown(event) {
      if (event.button !== 0) return;
      event.currentTarget.setPointerCapture(event.pointerId);
      gesture.travel = pointers.size > 0 ? Infinity : 0;
      pointers.set(event.pointerId, event);
    },
    onPointerMove(event) {
      const before = pointers.get(event.pointerId);
      if (!before) return;
      const other = [...pointers.values()].find((pointer) => pointer !== before);
      pointers.set(event.pointerId, event);
      gesture.travel += gap(event, before);
      if (other) zoomBy(gap(event, other) / Math.max(1, gap(before, other)));
      else if (gesture.travel > CLICK_SLOP_PIXELS)
        turnBy(event.clientX - before.clientX, event.clientY - before.clientY);
    },
    onPointerUp(event) {
      const box = event.currentTarget.getBoundingClientRect();
      if (pointers.delete(event.pointerId) && gesture.travel <= CLICK_SLOP_PIXELS)
        onClick(event.clientX - box.left, event.clientY - box.top);
    },
    onPointerCancel: (event) => pointers.delete(event.pointerId),
    onWheel(event) {
      if (!event.ctrlKey) return;
      event.preventDefault();
      zoomBy(Math.exp(-clamp(event.deltaY, -30, 30) / 200));
    },
    onKeyDown(event) {
      const arrow = ARROWS[event.key];
      const { width, height } = event.currentTarget.getBoundingClientRect();
      if (event.ctrlKey || event.metaKey || event.altKey) return;
      if (arrow) turnBy(20 * arrow[0], 20 * arrow[1]);
      else if (['+', '=', '-'].includes(event.key)) zoomBy(event.key === '-' ? 0.9 : 1.1);
      else if (event.key === 'Enter') onClick(width / 2, height / 2);
      else return;
      event.preventDefault();
    },
  };
}

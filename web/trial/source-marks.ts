/** The true sources on the brain: their rings, and the handles that move them. */
import type { BrainProps, Handle } from '../scene/brain.js';
import type { Marker } from '../scene/markers.js';
import { addSource, changeSource, removeSource, sources } from '../state/sources.js';
import { trial } from '../state/trial.js';

export function truthMarkers(): Marker[] {
  return sources.value.map(({ index, tiltDeg }, i) => ({
    at: index,
    kind: 'truth',
    label: `${i + 1}`,
    orientation: tiltDeg === undefined ? undefined : trial.value?.truth[i]?.orientation,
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

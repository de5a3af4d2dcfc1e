/** Editing the trial's sources by hand. The first edit pins the random ones where they are. */
import { computed } from '@preact/signals';
import { CATALOG } from '../../shared/generated/catalog.js';
import type { PlacedSource } from '../../shared/settings.js';
import { MOST_SOURCES } from './link.js';
import { notify } from './notices.js';
import { state, update } from './store.js';
import { head, trial } from './trial.js';

export const sources = computed<PlacedSource[]>(() => {
  const drawn = trial.value?.truth.map(({ index, amplitudeNam, latencyMs }) => ({
    index,
    amplitudeNam: Math.round(amplitudeNam),
    latencyMs: Math.min(400, Math.max(-100, Math.round(latencyMs))),
  }));
  const count = head.value?.info.sources ?? 0;
  return (state.placed.value ?? drawn ?? []).filter(({ index }) => index < count);
});

export function changeSource(place: number, change: Partial<PlacedSource>): void {
  update({
    placed: sources.value.map((source, i) => (i === place ? { ...source, ...change } : source)),
    picks: [],
  });
}

export function removeSource(place: number): void {
  update({ placed: sources.value.filter((_, i) => i !== place), picks: [] });
  // Its ring and its button go, and the focus must not go with them.
  document.querySelector<HTMLElement>('.orbit')?.focus({ preventScroll: true });
}

export function placedAt(index: number): PlacedSource {
  const { amplitudeNam, latencyMs } = CATALOG.placed;
  return { index, amplitudeNam, latencyMs };
}

export function addSource(index: number): void {
  if (sources.value.length < MOST_SOURCES)
    update({ placed: [...sources.value, placedAt(index)], picks: [] });
  else notify(`There is room for ${MOST_SOURCES} sources. Remove one first.`);
}

export function drawTrial(seed: number, count: number): void {
  update({ seed, sources: count, placed: null, time: null, picks: [], step: null });
}

import { signal } from '@preact/signals';

const read = (): number =>
  Number(getComputedStyle(document.documentElement).getPropertyValue('--figure-scale')) || 1;

/** By how much the style sheet enlarges figures' marks and lettering, as on a projector. */
export const figureScale = signal(1);

new ResizeObserver(() => {
  figureScale.value = read();
}).observe(document.documentElement);

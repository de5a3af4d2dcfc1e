import { variantOf } from '../experiments/variants.js';
import { METHOD_IDS } from '../settings.js';

/** After Okabe and Ito, in the order of the core's table, and legible on light and dark. */
const COLOURS = ['#2382cf', '#e2601a', '#dfa000', '#62bdea', '#0a9f77', '#cc79a7', '#8f8a3a'];
/** Turning by this angle again and again keeps any number of hues apart. */
const GOLDEN_DEGREES = 137.5;

export const PAPER_COLOUR = '#858b96';

function colourAt(place: number): string {
  const hue = (GOLDEN_DEGREES * place * Math.PI) / 180;
  const channel = (third: number): string =>
    Math.round(135 + 85 * Math.cos(hue - (2 * Math.PI * third) / 3)).toString(16);
  return COLOURS[place] ?? `#${[0, 1, 2].map(channel).join('')}`;
}

/** A method has one colour everywhere, which its variants share. */
export function colourOf(variant: string): string {
  return colourAt(METHOD_IDS.indexOf(variantOf(variant).settings.method ?? 'qubo'));
}

/** The sources of one result, from the first. Neighbours in this order differ most. */
export function sourceColour(place: number): string {
  return colourAt([0, 1, 4, 5, 2, 3][place] ?? place);
}

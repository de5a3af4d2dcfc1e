import { variantOf } from '../experiments/plan.js';
import { METHOD_IDS } from '../settings.js';

/** After Okabe and Ito, in the order of the core's table, and legible on light and dark. */
const COLOURS = ['#2382cf', '#e2601a', '#dfa000', '#62bdea', '#0a9f77', '#cc79a7', '#8f8a3a'];

export const PAPER_COLOUR = '#858b96';

/** A method has one colour everywhere, which its variants share. */
export function colourOf(variant: string): string {
  const place = METHOD_IDS.indexOf(variantOf(variant).settings.method ?? 'qubo');
  return COLOURS[place % COLOURS.length] ?? PAPER_COLOUR;
}

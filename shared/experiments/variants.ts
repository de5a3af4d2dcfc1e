/** A method with some settings changed, under a name of its own. */
import { UsageError } from '../errors.js';
import { METHODS, type Settings, type Some } from '../settings.js';

export interface Variant {
  id: string;
  label: string;
  settings: Some<Settings>;
}

const refinedWithout = (
  ...steps: ('whitenTime' | 'relocate' | 'modelError')[]
): Some<Settings> => ({
  method: 'refined',
  ...Object.fromEntries(steps.map((step) => [step, false])),
});

export const VARIANTS: readonly Variant[] = [
  ...METHODS.map(({ id, label }) => ({ id, label, settings: { method: id } })),
  { id: 'exact-k', label: 'Exact-k', settings: { method: 'qubo', cardinality: 'exact-k' } },
  { id: 'soft-k', label: 'Soft-k', settings: { method: 'qubo', cardinality: 'soft-k' } },
  { id: 'no-k', label: 'No-k', settings: { method: 'qubo', cardinality: 'no-k' } },
  {
    id: 'refined-compressed',
    label: '+ whole response',
    settings: refinedWithout('whitenTime', 'relocate', 'modelError'),
  },
  {
    id: 'refined-whitened',
    label: '+ white in time',
    settings: refinedWithout('relocate', 'modelError'),
  },
  { id: 'refined-relocated', label: '+ relocation', settings: refinedWithout('modelError') },
];

/** The id of a named variant with further settings, such as `lcmv lcmvReg=20`. */
export function withSettings(id: string, settings: Some<Settings>): string {
  return [id, ...Object.entries(settings).map((entry) => entry.join('='))].join(' ');
}

export function variantOf(id: string): Variant {
  const [name, ...changes] = id.split(' ');
  const named = VARIANTS.find((candidate) => candidate.id === name);
  if (!named) throw new UsageError(`There is no method "${id}".`);
  const entries = changes
    .map((change) => change.split('='))
    .map(([setting, text]) => [setting, Number.isNaN(Number(text)) ? text : Number(text)]);
  return {
    id,
    label: named.label,
    settings: { ...named.settings, ...Object.fromEntries(entries) },
  };
}

/** What an experiment beyond the paper shows, in words that follow from its figures. */
import { inPercent, inTenths } from '../formats/units.js';
import type { Summary } from './summary.js';
import { variantOf } from './variants.js';

type Figures = Omit<Summary, 'conclusion'>;

const label = (method: string): string => variantOf(method).label;

function ofTuning({ tuning }: Figures): string | null {
  const qubo = tuning.find(({ method }) => method === 'qubo');
  const rivals = tuning.filter((it) => it !== qubo);
  const [best] = rivals.toSorted((a, b) => a.tuned_mm.value - b.tuned_mm.value);
  if (!qubo || !best) return null;
  const mxne = rivals.find(({ method }) => method === 'mxne');
  const leads =
    mxne &&
    (['untuned_mm', 'tuned_mm'] as const).map((key) =>
      inPercent(1 - qubo[key].value / (mxne[key].value || 1)),
    );
  return `With every method tuned, QUBO errs by ${inTenths(qubo.tuned_mm.value)} mm, and its best rival, ${label(best.method)}, by ${inTenths(best.tuned_mm.value)} mm.${leads ? ` Its lead over MxNE, 62% in the paper, goes from ${leads.join(' to ')}.` : ''}`;
}

function ofSolvers({ solvers, hardware }: Figures): string | null {
  const chance = (solver: string): string => {
    const rows = solvers.filter((row) => row.solver === solver);
    return `${inTenths((100 * rows.reduce((sum, row) => sum + (row.chance ?? 0), 0)) / rows.length)}%`;
  };
  const largest = hardware.filter(({ candidates }) => candidates === hardware.at(-1)?.candidates);
  const [exact, ...noisy] = largest;
  if (!exact) return null;
  const errors = noisy.map(
    ({ coefficient_noise, mean_mm }) =>
      `${inTenths(mean_mm.value)} mm at ${Number((100 * coefficient_noise).toPrecision(2))}%`,
  );
  return `One read of the fast annealer reaches the lowest energy found in ${chance('fast')} of cases, and one of the paper's in ${chance('paper')}. With ${exact.candidates} candidates the error is ${inTenths(exact.mean_mm.value)} mm; with noise in the coefficients it is ${errors.join(', ')}.`;
}

function ofRanking(rows: { method: string; mean_mm: number }[], setting: string): string | null {
  const [best] = rows.toSorted((a, b) => a.mean_mm - b.mean_mm);
  const [qubo, refined] = ['qubo', 'refined'].map((id) => rows.find(({ method }) => method === id));
  const shown = refined ?? best;
  if (!shown) return null;
  const others = [...new Set([qubo, best])].flatMap((row) =>
    row && row !== shown ? `, and ${label(row.method)} by ${inTenths(row.mean_mm)} mm` : [],
  );
  return `${setting}, ${label(shown.method)} errs by ${inTenths(shown.mean_mm)} mm${others.join('')}.`;
}

export function conclusionOf(summary: Figures): string | null {
  const wholeMethods = summary.rows.filter(({ method }) => !method.startsWith('refined-'));
  const conclusions: Partial<Record<Summary['experiment'], () => string | null>> = {
    tuned: () => ofTuning(summary),
    solvers: () => ofSolvers(summary),
    mismatch: () => ofRanking(wholeMethods, 'With a wrong head model'),
    recorded: () => ofRanking(summary.overall, 'On this noise'),
  };
  return conclusions[summary.experiment]?.() ?? null;
}

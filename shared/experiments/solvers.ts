/** The `solvers` experiment: each solver's chance and work, and what noisy coefficients cost. */
import type { Settings } from '../settings.js';
import type { Interval } from '../types.js';
import { errorMm, type Samples } from './samples.js';
import { withSettings } from './variants.js';

export const SOLVER_NAMES = {
  paper: "Paper's annealer",
  fast: 'Fast annealer',
  exact: 'Enumeration',
};
type Solver = keyof typeof SOLVER_NAMES;

const CANDIDATES = [50, 150, 500, 2000];
const PAPER_READS = 25;
/** Beyond this many supports, enumeration is counted and not run. */
const MOST_ENUMERATED = 3e8;
const WANTED_CHANCE = 0.99;
/** About the most variables that D-Wave's 2000Q and Advantage chips connect fully. */
const CONNECTED = [60, 150];
const NOISE_SHARES = [0, 0.001, 0.003, 0.01, 0.03];

export interface SolverRow {
  solver: Solver;
  candidates: number;
  sources: number;
  /** That one read ends on the lowest energy that any solver found. Null where it was not run. */
  chance: number | null;
  /** Energy changes to evaluate for a 99% chance of that. Null if no read reached it. */
  work: number | null;
}

export interface HardwareRow {
  candidates: number;
  coefficient_noise: number;
  /** Over all numbers of sources. */
  mean_mm: Interval;
}

export const isSameEnergy = (a: number, b: number): boolean =>
  Math.abs(a - b) <= 1e-6 * Math.abs(b);

function supportsOf(candidates: number, sources: number): number {
  return sources === 0 ? 1 : (supportsOf(candidates - 1, sources - 1) * candidates) / sources;
}

function idsOf(candidates: number): Record<Solver, string> {
  return {
    paper: withSettings('qubo', { candidates, solver: 'paper', reads: PAPER_READS }),
    fast: withSettings('qubo', { candidates, solver: 'fast' }),
    exact: withSettings('exact-k', { candidates }),
  };
}

/** What stands for the QUBO in the experiment's table of errors. */
export const SCORED_SOLVER = idsOf(150).fast;

const noisyId = (candidates: number, coefficientNoise: number): string =>
  withSettings('qubo', { candidates, coefficientNoise });

export function solverVariants(_method: string, sources: number): string[] {
  return [
    ...CANDIDATES.flatMap((candidates) => {
      const { paper, fast, exact } = idsOf(candidates);
      return [paper, fast, ...(supportsOf(candidates, sources) <= MOST_ENUMERATED ? [exact] : [])];
    }),
    ...CONNECTED.flatMap((candidates) => NOISE_SHARES.map((share) => noisyId(candidates, share))),
  ];
}

export function solverRows(
  samples: Samples,
  sources: number,
  { sweeps, fastSteps }: Pick<Settings, 'sweeps' | 'fastSteps'>,
): SolverRow[] {
  return CANDIDATES.flatMap((candidates) => {
    const ids = idsOf(candidates);
    const all = Object.values(ids).flatMap((method) => samples.pick({ method, sources }));
    if (all.length === 0) return [];
    const lowest = (trial: number): number =>
      Math.min(...all.flatMap((it) => (it.trial === trial ? (it.energy ?? []) : [])));
    const chanceOf = (method: string): number | null =>
      samples.meanOfKnown(
        all
          .filter((it) => it.method === method)
          .map(({ energy, bestShare, trial }) =>
            energy !== null && isSameEnergy(energy, lowest(trial)) ? (bestShare ?? 1) : 0,
          ),
      );
    const annealer = (solver: Solver, passes: number): SolverRow => {
      const chance = chanceOf(ids[solver]) ?? 0;
      const reads = Math.max(1, Math.log(1 - WANTED_CHANCE) / Math.log(1 - chance));
      return {
        solver,
        candidates,
        sources,
        chance,
        work: chance > 0 ? Math.round(reads * passes * candidates) : null,
      };
    };
    const work = Math.round(supportsOf(candidates, sources));
    return [
      annealer('paper', sweeps),
      annealer('fast', fastSteps),
      { solver: 'exact', candidates, sources, chance: chanceOf(ids.exact), work },
    ];
  });
}

export function hardwareRows(samples: Samples): HardwareRow[] {
  return CONNECTED.flatMap((candidates) =>
    NOISE_SHARES.flatMap((coefficient_noise) => {
      const mean_mm = samples.mean(
        samples.pick({ method: noisyId(candidates, coefficient_noise) }).map(errorMm),
      );
      return mean_mm ? { candidates, coefficient_noise, mean_mm } : [];
    }),
  );
}

import type { ComponentType } from 'preact';
import type { Qubo } from '../../shared/types.js';
import { useLatest } from '../state/latest.js';
import { quboSettings } from '../state/trial.js';
import type { Scene } from '../trial/with-scene.js';

export interface Lesson {
  name: string;
  title: string;
  paragraphs: string[];
  /** TeX, and what its letters mean. */
  formula: string;
  legend: string;
  task: string;
  Figure: ComponentType<Scene>;
}

export const ACCENT = '#2382cf';
export const HIGHLIGHT = '#e2601a';
export const QUIET = '#6b7482';

export const signed = (value: number): string => value.toFixed(3).replace('-', '−');

export function useQubo({ head, trial }: Scene): Qubo | undefined {
  const settings = quboSettings.value;
  return useLatest(() => head.worker.call('buildQubo', trial, settings), [head, trial, settings])
    .value;
}

/** Reads a state's energy off the matrix that is drawn. */
export function energyOf({ linear, couplings }: Qubo, support: number[]): number {
  const pairs = support.flatMap((i, place) =>
    support.slice(place + 1).map((j) => couplings[i * linear.length + j] ?? 0),
  );
  return [...support.map((i) => linear[i] ?? 0), ...pairs].reduce((sum, term) => sum + term, 0);
}

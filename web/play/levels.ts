/** The game's puzzles. Each is an ordinary state, so its link is the same puzzle for everyone. */
import { pointAt } from '../state/anatomy.js';
import type { Head } from '../state/head.js';
import { DEFAULT_STATE, type PageState, TRIAL_NAMES } from '../state/link.js';

type Range = [low: number, high: number];

interface Level {
  name: string;
  nave: number;
  /** Against the best-placed source in the head. */
  visibility: Range;
  /** Of a second source, from the first. */
  apartMm?: Range;
}

export const LEVELS: Level[] = [
  { name: 'Shallow', nave: 300, visibility: [0.6, 1] },
  { name: 'Deep', nave: 300, visibility: [0.15, 0.25] },
  { name: 'Two', nave: 300, visibility: [0.5, 1], apartMm: [60, 200] },
  { name: 'Close', nave: 300, visibility: [0.45, 1], apartMm: [18, 30] },
  { name: 'Noisy', nave: 10, visibility: [0.45, 1], apartMm: [40, 200] },
];

const within = (value: number, [low, high]: Range): boolean => value >= low && value <= high;

export async function puzzleOf(
  level: number,
  { worker, anatomy }: Head,
): Promise<Partial<PageState>> {
  const { nave, visibility, apartMm } = LEVELS[level - 1] as Level;
  const { sensitivity } = await worker.call('inspectSource', 0, [0, 0, 1]);
  const fitting = [...sensitivity.keys()].filter((index) =>
    within(sensitivity[index] ?? 0, visibility),
  );
  const draw = (among: number[]): number => among[Math.floor(Math.random() * among.length)] ?? 0;
  const first = draw(fitting);
  const away = (index: number): number =>
    pointAt(anatomy.sources, index).distanceTo(pointAt(anatomy.sources, first));
  const second = apartMm ? [draw(fitting.filter((index) => within(away(index), apartMm)))] : [];
  return {
    ...Object.fromEntries(TRIAL_NAMES.map((name) => [name, DEFAULT_STATE[name]])),
    level,
    nave,
    guess: [],
    revealed: false,
    time: null,
    seed: Math.floor(Math.random() * 1e6),
    placed: [first, ...second].map((index, i) => ({
      index,
      amplitudeNam: 60,
      latencyMs: 135 + 30 * i,
    })),
  };
}

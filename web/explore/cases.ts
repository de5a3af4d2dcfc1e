/** Trials that teach something. Each is only a state: its results are computed like any other's. */
import type { PageState } from '../state/link.js';

export interface Case {
  name: string;
  point: string;
  state: Partial<PageState>;
}

const at = (
  index: number,
  latencyMs = 150,
): { index: number; amplitudeNam: number; latencyMs: number } => ({
  index,
  amplitudeNam: 50,
  latencyMs,
});

export const CASES: Case[] = [
  {
    name: 'Deep source',
    point:
      'A source deep in a fold makes a broad field. MNE, even with its depth weights, peaks far from it.',
    state: { placed: [{ ...at(337), amplitudeNam: 100 }], methods: ['qubo', 'mne'] },
  },
  {
    name: 'Close sources',
    point:
      'Two sources 16 mm apart make nearly the field of one. Only their timing tells them apart.',
    state: { placed: [at(3477, 130), at(3467, 170)], methods: ['qubo', 'refined'] },
  },
  {
    name: 'Correlated',
    point:
      'Sources in perfect step span one pattern, and RAP-MUSIC needs two. Where their fields overlap, as here, it goes wrong.',
    state: {
      placed: [at(1318), at(3465)],
      nave: 100,
      correlation: 1,
      methods: ['qubo', 'rap-music'],
    },
  },
  {
    name: 'Lost in screening',
    point: 'One source peaks outside the window, so it never becomes a candidate.',
    state: { seed: 1, methods: ['qubo', 'refined'] },
  },
  {
    name: 'Heavy noise',
    point:
      'With three averages the window is mostly noise; whitening in time rescues the whole response.',
    state: { seed: 2, nave: 3, methods: ['qubo', 'refined'] },
  },
];

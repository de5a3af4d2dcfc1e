/**
 * The runs on real data behind the accuracy in the README and in docs/method.md. store-accuracy.ts
 * makes them, and tests/api/accuracy.test.ts holds the code and the manual to them.
 */
import { join } from 'node:path';
import type { ExperimentOptions } from '../shared/experiments/plan.js';
import type { Overall, Row, Summary } from '../shared/experiments/summary.js';
import { inPercent, inTenths } from '../shared/formats/units.js';
import type { StudyFiles } from '../shared/study.js';

type Files = Partial<Record<'background' | 'forward' | 'covariance', string>>;

const SUBJECT: Files = { forward: 'subject-fwd.fif', covariance: 'sample_audvis-cov.fif' };
const MEG: Files = { background: 'sample_audvis_5s_raw.fif', ...SUBJECT };
const EEG: Files = { background: 'eeglab/eeglab_data.set' };

/** The trials before this one had a part in setting the method's numbers. */
const TOLD: ExperimentOptions = { experiment: 'recorded', firstTrial: 600 };
const COUNTING: ExperimentOptions = {
  ...TOLD,
  methods: ['refined'],
  settings: { sources: 'auto' },
};
const NOISE_ALONE: ExperimentOptions = {
  ...COUNTING,
  trial: { sources: 0 },
  kinds: ['typical', 'low-passed'],
};
const MISMATCHED: ExperimentOptions = {
  experiment: 'mismatch',
  trials: 200,
  methods: ['refined', 'qubo'],
};

export const MEASURED = {
  meg: [MEG, TOLD],
  'meg-counting': [MEG, COUNTING],
  'meg-noise': [MEG, NOISE_ALONE],
  eeg: [EEG, TOLD],
  'eeg-counting': [EEG, COUNTING],
  'eeg-noise': [EEG, NOISE_ALONE],
  bursts: [SUBJECT, MISMATCHED],
  peaks: [SUBJECT, { ...MISMATCHED, trial: { waveform: 'peak' } }],
} satisfies Record<string, [Files, ExperimentOptions]>;

export type RunName = keyof typeof MEASURED;
export type Summaries = Record<RunName, Summary>;

export const pathOf = (name: RunName): string => `tests/api/measured/${name}.json`;

export function filesIn(folder: string, files: Files): StudyFiles {
  return Object.fromEntries(
    Object.entries(files).map(([role, name]) => [role, { name, path: join(folder, name) }]),
  );
}

/** A method over all the trials of a run. */
export function figuresOf({ overall, rows }: Summary, method = 'refined'): Overall | Row {
  const found = [...overall, ...rows].find((row) => row.method === method);
  if (!found) throw new Error(`The run has no trials of ${method}.`);
  return found;
}

type Cell = (summary: Summary) => string;

const meanOf =
  (method: string): Cell =>
  (summary) => {
    const { mean_mm, intervals } = figuresOf(summary, method);
    return `${inTenths(mean_mm)} [${intervals.mean_mm.map(inTenths).join(', ')}]`;
  };
const median: Cell = (summary) => inTenths(figuresOf(summary).median_mm);
const inRegion: Cell = (summary) => inPercent(figuresOf(summary).in_region ?? 0);
const radius: Cell = (summary) => inTenths(figuresOf(summary).median_radius_mm ?? 0);
const rightCount: Cell = ({ overall }) => inPercent(overall[0]?.right_count ?? 0);

/** In Markdown, by the name of the comments that enclose each in docs/method.md. */
export function tablesOf(summaries: Summaries): Record<string, string> {
  const line = (...cells: string[]): string => `| ${cells.join(' | ')} |\n`;
  const table = (columns: string[], rows: [string, Cell, RunName[]][]): string =>
    line('', ...columns) +
    line('---', ...columns.map(() => '---')) +
    rows
      .map(([label, cell, runs]) => line(label, ...runs.map((run) => cell(summaries[run]))))
      .join('');
  const told = (runs: RunName[], rivals: string[]): [string, Cell, RunName[]][] => [
    ...['refined', ...rivals].map((method): [string, Cell, RunName[]] => [
      `Mean error of \`${method}\`, mm`,
      meanOf(method),
      runs,
    ]),
    ['Median error of `refined`, mm', median, runs],
    ['Sources in their 95% region', inRegion, runs],
    ['Median radius of that region, mm', radius, runs],
  ];
  return {
    recorded: table(
      ['MEG', 'EEG'],
      [
        ...told(['meg', 'eeg'], ['qubo', 'rap-music', 'mxne']),
        ['Right count, with `auto`', rightCount, ['meg-counting', 'eeg-counting']],
        [
          'Sources found and in their region, with `auto`',
          inRegion,
          ['meg-counting', 'eeg-counting'],
        ],
        ['No source in noise alone, with `auto`', rightCount, ['meg-noise', 'eeg-noise']],
      ],
    ),
    simulated: table(['30 Hz bursts', 'slow peaks'], told(['bursts', 'peaks'], ['qubo'])),
  };
}

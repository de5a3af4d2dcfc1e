/** The methods' settings by step, under their names in the paper, with the methods that read each. */
import type { MethodId, Settings } from '../../shared/settings.js';

export type SettingName = Exclude<keyof Settings, 'method' | 'sources' | 'seed' | 'solver'>;

interface SettingGroup {
  title: string;
  /** Without a list, every method reads them. */
  methods?: MethodId[];
  labels: Partial<Record<SettingName, string>>;
}

const BY_QUBO: MethodId[] = ['qubo', 'refined'];

export const SETTING_GROUPS: SettingGroup[] = [
  {
    title: 'Window and data',
    labels: {
      tmin: 'Window start (s)',
      tmax: 'Window end (s)',
      windowMs: 'Window length (ms)',
      removeArtefacts: 'Take out artefacts',
    },
  },
  {
    title: 'Fitting a dipole',
    labels: { groups: 'Orientations', depth: 'Depth exponent', ridge: 'Ridge, η' },
  },
  {
    title: 'Screening',
    methods: BY_QUBO,
    labels: {
      candidates: 'Candidates, |C|',
      firstList: 'First list',
      rounds: 'Rounds',
      roundList: 'List in each round',
      peakWeight: 'Weight of the peak, w',
    },
  },
  {
    title: 'Building the QUBO',
    methods: BY_QUBO,
    labels: {
      templatesPerRound: 'Templates in each round, M',
      cardinality: 'Rule for the count',
      countPenalty: 'Count penalty, λ',
      sparsityPenalty: 'Sparsity penalty, γ',
    },
  },
  {
    title: 'Annealing',
    methods: BY_QUBO,
    labels: {
      reads: "Reads (paper's solver)",
      sweeps: "Sweeps (paper's solver)",
      fastReads: 'Reads (fast solver)',
      fastSteps: 'Steps (fast solver)',
    },
  },
  {
    title: 'Hardware',
    methods: ['qubo'],
    labels: { coefficientNoise: 'Noise in the coefficients' },
  },
  {
    title: 'Refining',
    methods: ['refined'],
    labels: {
      whitenTime: 'Whiten in time',
      relocate: 'Relocate the sources',
      modelError: 'Allow for model error',
      tangentialSpread: 'Lean from the normal',
      displacementMm: 'Displacement (mm)',
      fieldError: 'Field error',
      maxSources: 'Most sources to count',
      sourceCost: 'Evidence for a source',
    },
  },
  {
    title: 'Priors of the minimum norms',
    methods: ['mne', 'dspm', 'mxne'],
    labels: { baselineDepth: 'Depth weighting', loose: 'Loose orientation' },
  },
  {
    title: 'MNE and dSPM',
    methods: ['mne', 'dspm'],
    labels: { snr: 'Assumed signal-to-noise ratio' },
  },
  { title: 'MxNE', methods: ['mxne'], labels: { mxneAlpha: "MxNE's penalty, α (%)" } },
  { title: 'LCMV', methods: ['lcmv'], labels: { lcmvReg: "LCMV's regularization" } },
  {
    title: 'From a map to sources',
    methods: ['mne', 'dspm', 'lcmv'],
    labels: { percentile: 'Threshold (percentile)', linkageMm: 'Linkage (mm)' },
  },
];

export const SETTING_LABELS: Record<string, string> = Object.assign(
  { solver: 'Solver' },
  ...SETTING_GROUPS.map(({ labels }) => labels),
);

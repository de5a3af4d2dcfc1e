/** What the core returns. Positions are in head coordinates; each name carries its unit. */

export type Vec3 = [x: number, y: number, z: number];

/** Called during long work. Returning false cancels it. */
export type OnProgress = (stage: string, fraction: number) => unknown;

export interface InputFile {
  name: string;
  bytes: Uint8Array;
}

/** A file in memory, or one that is read a range at a time: on disk in Node, or a Blob in a worker. */
export type FileSource = InputFile | { name: string; path: string } | { name: string; blob: Blob };

/** docs/diagnostics.md lists every code. */
export interface Diagnostic {
  code: string;
  /** A note says what was done, a warning that the answer may be off, a doubt that it is wrong. */
  severity: 'note' | 'warning' | 'doubt';
  /** The cause, and then the remedy. */
  message: string;
  channels: string[];
  timesS: [from: number, to: number] | null;
}

export interface Diagnosed {
  /** The gravest first. */
  diagnostics: Diagnostic[];
  /** The message of each diagnostic. */
  warnings: string[];
}

export interface Timing {
  /** Of the first sample, in seconds. */
  firstTime: number;
  sampleRate: number;
}

export interface Condition extends Timing {
  name: string;
  nave: number;
  samples: number;
  /** Every other epoch was subtracted, which leaves noise alone. */
  isPlusMinus: boolean;
}

/** An averaged response on a study's channels. */
export interface Response extends Timing {
  name: string;
  nave: number;
  /** Channel after channel, in T, T/m or V. */
  data: Float64Array;
}

export interface TrueSource {
  index: number;
  amplitudeNam: number;
  latencyMs: number;
  positionMm: Vec3;
  orientation: Vec3;
  momentNam: Float32Array;
  /** Of its time course, in a recorded trial. */
  shape: 'peak' | 'biphasic' | 'oscillation' | 'plateau' | null;
  /** The sources that share its moment; none for a single dipole. */
  patch: number[];
}

export interface Trial extends Response, Condition {
  truth: TrueSource[];
  noiseScale: number;
  /** Settings to give every method, where the trial comes with a window. */
  window: { tmin: number; tmax: number } | null;
}

export type RecordingKind = 'evoked' | 'epochs' | 'continuous';

export interface RecordingSummary {
  kind: RecordingKind;
  channels: number;
  sampleRate: number;
  /** Of the first average, of all epochs together, or of the continuous data. */
  samples: number;
  /** None for continuous data, unless they are short enough to be a stored average. */
  conditions: Condition[];
  nextPart: string | null;
}

export type FileSummary = {
  format: string;
  /** The names of the other files that it was read with. */
  companions: string[];
} & (
  | RecordingSummary
  | { kind: 'forward'; channels: number; sources: number }
  | { kind: 'covariance'; channels: number; diagonal: boolean }
  | { kind: 'bem'; surfaces: number; solved: boolean }
  /** Its positions are in the file's own unit. */
  | { kind: 'montage'; electrodes: string[]; positions: Vec3[]; fiducials: Vec3[] }
  | { kind: 'other'; description: string }
);

export interface NamedCount {
  name: string;
  count: number;
}

export interface StoredChannel {
  name: string;
  type: Channel['type'] | 'bipolar' | 'csd' | 'reference' | 'trigger' | 'eog' | 'ecg' | 'other';
  positionMm: Vec3 | null;
  isBad: boolean;
}

export interface RecordingInfo extends Omit<RecordingSummary, 'channels'>, Diagnosed {
  format: string;
  channels: StoredChannel[];
  /** The left ear, the nasion and the right ear; or none. */
  fiducialsMm: Vec3[];
  events: NamedCount[];
  /** In samples, with the end left out. */
  badSpans: [first: number, end: number][];
  /** The first sample after each gap or join. */
  breaks: number[];
}

/** What became of one event's epochs. */
export interface EventTally extends NamedCount {
  kept: number;
  /** They reach past an end of the recording, or across a break. */
  outside: number;
  inBadSpan: number;
  tooLarge: number;
  keptSamples: number[];
}

export interface Averaging {
  /** The chosen events, and all that the recording has. */
  events: EventTally[];
  allEvents: NamedCount[];
  applied: {
    epochFrom: number | null;
    epochTo: number | null;
    highpass: number | null;
    lowpass: number | null;
    notch: number | null;
    rejection: 'auto' | 'none' | 'given' | null;
    /** Peak to peak, in fT, fT/cm and µV. */
    thresholds: Partial<Record<'mag' | 'grad' | 'eeg' | 'eog', number>>;
  };
  /** How many epochs each channel was too large in. */
  rejectedBy: NamedCount[];
}

export interface AverageFiles extends Diagnosed {
  evoked: Uint8Array;
  /** Null if the epochs have no baseline. */
  covariance: Uint8Array | null;
  conditions: Condition[];
  averaging: Averaging;
}

export interface Channel {
  name: string;
  /** Axial gradiometers read teslas, and count as `mag`. */
  type: 'mag' | 'grad' | 'eeg';
  positionMm: Vec3;
}

/** Where the head lies in MNI305, the standard space of the template. */
export interface Registration {
  /** What was fitted to the template. It is `template` where the sources are the template's own. */
  matched: 'template' | 'cortex' | 'head-shape' | 'fiducials' | 'nothing';
  /** The median distance that the fit leaves. */
  distanceMm: number | null;
  /** About how far such a fit is from one that uses the subject's MRI. */
  errorMm: number;
  /** Three rows of four. */
  headToMniMm: number[];
}

export interface StudyInfo extends Diagnosed {
  registration: Registration;
  channels: Channel[];
  dropped: { name: string; reason: string }[];
  conditions: Condition[];
  /** Null unless the conditions were averaged here. */
  averaging: Averaging | null;
  projectors: string[];
  rank: { meg: number; eeg: number };
  sources: number;
  head: 'built-in' | 'template' | 'own';
}

export interface Mesh {
  positionsMm: Float32Array;
  triangles: Int32Array;
}

export interface SourcePart {
  kind: 'surface' | 'volume' | 'discrete';
  /** Of its sources, among the part's points. The parts' sources follow one another. */
  vertices: number[];
  mesh: Mesh | null;
}

export interface Geometry {
  positionsMm: Float32Array;
  /** Zero where a source has none. */
  normals: Float32Array;
  parts: SourcePart[];
  /** FreeSurfer's name for the anatomy, if it is known. */
  subject: string | null;
  headShapeMm: Float32Array;
  /** The left ear, the nasion and the right ear; or none. */
  fiducialsMm: Float32Array;
  /** For a source space without a mesh, the nearest points between it and the template's cortex. */
  onTemplate: { vertexOfSource: Int32Array; sourceOfVertex: Int32Array } | null;
  /** Three rows of four, in metres. */
  mriToHead: number[] | null;
  deviceToHead: number[];
  eegSphere: { centerMm: Vec3; radiusMm: number } | null;
}

export interface Source {
  index: number;
  positionMm: Vec3;
  /** In MNI305. */
  mniMm: Vec3;
  /** Of the Desikan-Killiany atlas, such as "left superior temporal". */
  regionName: string;
  /** The atlas's regions that hold a tenth or more of the source's probability, if it has any. */
  likelyRegions: { name: string; share: number }[];
  orientation: Vec3;
  /** The largest moment in the window. */
  peakNam: number;
  /** When that is reached. */
  peakS: number;
  /** For `refined`, the natural logarithm of how much likelier the data are with this source. */
  evidence: number | null;
  /** Along the orientation, over the whole epoch. */
  momentNam: Float32Array;
  /** The whole fitted moment: its x over the epoch, then its y, then its z. */
  momentXyzNam: Float32Array;
  /** The ball that holds the source with a probability of 95%, and the sources within it. */
  region: { radiusMm: number; members: number[] } | null;
}

export interface Estimate extends Timing, Diagnosed {
  condition: string;
  method: string;
  /** Samples, both ends included, and their times. */
  window: { first: number; last: number; peak: number; fromS: number; toS: number };
  /** Strongest first: by peak moment, or for `refined` by the evidence for each. */
  sources: Source[];
  /** The share of the whitened data in the window that all the sources together explain. */
  goodnessOfFit: number;
  /** The share of the signal above the noise that they explain; null if noise would fit as well. */
  signalExplained: number | null;
  /** Whether the fit holds each source to its orientation, or lets it turn from sample to sample. */
  holdsOrientations: boolean;
  /** A distributed method's peak value at every source. */
  map: Float32Array | null;
  qubo: {
    candidates: number[];
    relativeEnergy: number;
    provenUpTo: number;
    readEnergies: number[];
  } | null;
  /** Of 0, 1, 2, … sources, where their number was sought. */
  countProbabilities: number[] | null;
  /** The whole solve, and the part of it that went on copying and whitening the data. */
  elapsedMs: number;
  whiteningMs: number;
}

/** E(z) = Σ linear[i] zᵢ + Σ_{i<j} couplings[i·n + j] zᵢ zⱼ, for data scaled to ‖Y‖ = 1. */
export interface Qubo {
  /** The source of each variable. */
  candidates: number[];
  linear: Float64Array;
  couplings: Float32Array;
  /** The linear terms without the penalty. */
  dataTerms: Float64Array;
  /** λ, or γ for `no-k`. */
  penalty: number;
  /** E + offset is the paper's objective. */
  offset: number;
  /** Of the screening: every source's score, the best, and the one that became a seed. */
  rounds: { scores: Float32Array; listed: number[]; seed: number }[];
}

export interface Annealing {
  /** The variables that are 1 in the best state. */
  support: number[];
  energy: number;
  readEnergies: number[];
  /** The first read, if it was recorded. */
  steps: { temperature: number; energy: number; support: number[] }[];
  elapsedMs: number;
}

export interface Explanation {
  /** Whitened pattern after pattern, in standard deviations of the noise. */
  whitened: Float32Array;
  residual: Float32Array;
  /** The mean square of each sample. */
  whitenedPower: Float32Array;
  residualPower: Float32Array;
  /** At the window's peak, for each channel. */
  residualField: Float64Array;
  goodnessOfFit: number;
}

/** Channel after channel, in T, T/m or V, with the projectors applied. */
export interface Fields {
  measured: Float32Array;
  modelled: Float32Array;
}

/** Visibilities are whitened field sizes, over the largest on the head. */
export interface SourceView {
  /** Of 1 nAm, for each channel. */
  field: Float64Array;
  visibility: number;
  /** Orientations, from the most to the least visible. */
  axes: [Vec3, Vec3, Vec3];
  axisVisibility: Vec3;
  /** For every source, the cosine between its closest field and this one. */
  similarity: Float32Array;
  /** For every source, its visibility along its normal. */
  sensitivity: Float32Array;
}

/** On the built-in head, against their own average. */
export interface Potentials {
  electrodesMm: Vec3[];
  /** For each dipole, the volts of 1 nAm at each electrode. */
  fields: number[][];
}

/** Each list is over evenly spaced moments of the anneal, from its start to its end. */
export interface QuantumAnnealing {
  /** Bit i is variable i. */
  lowestState: number;
  /** The lowest eigenvalues. */
  levels: number[][];
  /** The probability of the lowest state, and that each variable is 1. */
  runs: { duration: number; chance: number[]; on: number[][] }[];
}

export interface Matrices {
  /** channels × channels, before projection. */
  covariance: Float64Array;
  /** rank × channels, row after row, with the projectors. */
  whitener: Float64Array;
  /** For each source, the fields of 1 A·m along x, y and z; null without `keepGain`. */
  gain: Float32Array | null;
}

export interface Score {
  errorMm: number;
  hit10: number;
  hit20: number;
  pairs: { truth: number; estimate: number; distanceMm: number }[];
}

/** A figure with its 95% bootstrap interval. */
export interface Interval {
  value: number;
  low: number;
  high: number;
}

export interface Statistics {
  mean: Interval;
  sd: Interval;
  median: Interval;
  lowerQuartile: Interval;
  upperQuartile: Interval;
}

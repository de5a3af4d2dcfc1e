/** The wasm module: compiled once, and instantiated for each study. */
import { CancelledError, InputError } from '../errors.js';
import createCore from '../generated/core.js';
import type * as T from '../types.js';
import { once, readAsset } from './assets.js';

/** What each function of wasm/bindings/module.cpp returns. */
export interface Returns {
  readFile: T.FileSummary;
  appendPart: undefined;
  openRecording: undefined;
  describeRecording: T.RecordingInfo;
  listEvents: { sample: number; name: string }[];
  readSamples: Float32Array;
  writeAverage: T.AverageFiles;
  prepare: T.StudyInfo;
  prepareBackground: T.StudyInfo;
  geometry: T.Geometry;
  condition: T.Response & T.Condition;
  matrices: T.Matrices;
  simulate: T.Trial;
  writeTrial: { evoked: Uint8Array; covariance: Uint8Array };
  localize: Omit<T.Estimate, 'method'>;
  shareWork: undefined;
  buildQubo: T.Qubo;
  anneal: T.Annealing;
  adoptSamples: Omit<T.Estimate, 'method'>;
  explain: T.Explanation;
  fields: T.Fields;
  inspectSource: T.SourceView;
  potentials: T.Potentials;
  annealQuantum: T.QuantumAnnealing;
  score: T.Score;
  describe: T.Statistics;
  medianDifference: T.Interval;
  timeProduct: number;
  exerciseArithmetic: number;
}

type Outcome<Value> =
  { value: Value } | { error: string; code?: InputError['code'] } | { cancelled: true };
type Bindings = { [Name in keyof Returns]: (args: object) => Outcome<Returns[Name]> };

/** Where the core may keep costly numbers between runs. */
export interface Memo {
  recall(name: string): Float32Array | undefined;
  keep(name: string, values: Float32Array<ArrayBuffer>): void;
}

export interface Core {
  call<Name extends keyof Returns>(name: Name, args?: object): Returns[Name];
  memoryBytes(): number;
}

const compile = once(async () =>
  WebAssembly.compile(await readAsset(new URL('../generated/core.wasm', import.meta.url))),
);

export async function startCore(): Promise<Core> {
  const compiled = await compile();
  let memory: WebAssembly.Memory | undefined;
  const bindings = await new Promise<Bindings>((resolve, reject) => {
    const instantiateWasm = (
      imports: WebAssembly.Imports,
      receive: (instance: WebAssembly.Instance, module: WebAssembly.Module) => void,
    ): object => {
      WebAssembly.instantiate(compiled, imports)
        .then((instance) => {
          memory = Object.values(instance.exports).find((it) => it instanceof WebAssembly.Memory);
          receive(instance, compiled);
        })
        .catch(reject);
      return {};
    };
    createCore({ instantiateWasm }).then((made) => resolve(made as Bindings), reject);
  });

  return {
    call(name, args = {}) {
      const outcome = bindings[name](args);
      if ('error' in outcome) throw new InputError(outcome.error, outcome.code);
      if ('cancelled' in outcome) throw new CancelledError('The work was cancelled.');
      return outcome.value;
    },
    memoryBytes: () => memory?.buffer.byteLength ?? 0,
  };
}

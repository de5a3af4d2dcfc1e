/** The QUBO for outside solvers, and their samples back. Variables count from 0 in every file. */
import * as v from 'valibot';
import { InputError } from '../errors.js';
import type { Estimate, Geometry, Qubo } from '../types.js';
import { toCsv, toJson } from './text.js';

function* pairsOf({
  candidates,
  couplings,
}: Qubo): Generator<[i: number, j: number, bias: number]> {
  const size = candidates.length;
  for (let i = 0; i < size; i++) {
    for (let j = i + 1; j < size; j++)
      yield [i, j, Number((couplings[i * size + j] ?? 0).toPrecision(9))];
  }
}

function positionsOf(qubo: Qubo, { positionsMm }: Geometry): number[][] {
  return qubo.candidates.map((source) =>
    Array.from(positionsMm.subarray(3 * source, 3 * source + 3), (mm) => Number(mm.toFixed(3))),
  );
}

/** For `dimod.BQM.from_serializable`. The offset is 0, so its energies are `relative_energy`. */
export function toDimodJson(qubo: Qubo, geometry: Geometry): string {
  const pairs = [...pairsOf(qubo)];
  return toJson({
    type: 'BinaryQuadraticModel',
    version: { bqm_schema: '3.0.0' },
    use_bytes: false,
    index_type: 'int32',
    bias_type: 'float64',
    num_variables: qubo.candidates.length,
    num_interactions: pairs.length,
    variable_labels: [...qubo.candidates.keys()],
    variable_type: 'BINARY',
    offset: 0,
    info: {
      source_index: qubo.candidates,
      head_position_mm: positionsOf(qubo, geometry),
      objective_offset: qubo.offset,
    },
    linear_biases: [...qubo.linear],
    quadratic_biases: pairs.map((pair) => pair[2]),
    quadratic_head: pairs.map((pair) => pair[0]),
    quadratic_tail: pairs.map((pair) => pair[1]),
  });
}

/** In plain decimals, since dimod skips a line that has an exponent. */
export function toCoo(qubo: Qubo): string {
  const terms = [...Array.from(qubo.linear, (bias, i) => [i, i, bias] as const), ...pairsOf(qubo)];
  return `# vartype=BINARY\n${terms.map(([i, j, bias]) => `${i} ${j} ${bias.toFixed(12)}\n`).join('')}`;
}

export function variablesCsv(qubo: Qubo, geometry: Geometry): string {
  const rows = positionsOf(qubo, geometry).map((position, i) => [
    i,
    qubo.candidates[i],
    ...position,
  ]);
  return toCsv([['variable', 'index', 'head_x_mm', 'head_y_mm', 'head_z_mm'], ...rows]);
}

export interface Samples {
  /** For each sample, the variables that are 1. */
  states: number[][];
  /** As the outside solver reported it. */
  lowestEnergy: number | null;
}

const variable = v.pipe(
  v.union([v.number(), v.pipe(v.string(), v.digits(), v.transform(Number))]),
  v.integer(),
  v.minValue(0),
  v.maxValue(1e6),
);
const spin = v.union([v.picklist([-1, 0, 1]), v.pipe(v.boolean(), v.transform(Number))]);
const STATE = v.union([
  v.pipe(
    v.array(spin),
    v.minLength(1),
    v.transform((values) => [...values.entries()]),
  ),
  v.pipe(
    v.record(v.pipe(v.string(), v.regex(/^\d{1,6}$/)), spin),
    v.minEntries(1),
    v.transform((values) => Object.entries(values)),
  ),
]);
const SAMPLE_SET = v.object({
  type: v.literal('SampleSet'),
  variable_labels: v.array(variable),
  sample_packed: v.optional(v.boolean(), true),
  sample_data: v.object({ data: v.array(v.array(v.number())) }),
  vectors: v.object({ energy: v.object({ data: v.array(v.number()) }) }),
});

/** From dimod's `SampleSet.to_serializable()`, or from states as lists or objects of 0 and 1. */
export function readSamples(json: unknown): Samples {
  const set = v.safeParse(SAMPLE_SET, json);
  if (set.success) {
    const { variable_labels, sample_packed, sample_data, vectors } = set.output;
    const isUp = (row: number[], i: number): boolean =>
      sample_packed ? (((row[i >> 5] ?? 0) >>> (i & 31)) & 1) === 1 : row[i] === 1;
    return {
      states: sample_data.data.map((row) => variable_labels.filter((_, i) => isUp(row, i))),
      lowestEnergy: vectors.energy.data.reduce((a, b) => Math.min(a, b), Infinity),
    };
  }
  const plain = v.safeParse(v.array(STATE), v.is(STATE, json) ? [json] : json);
  if (!plain.success) {
    throw new InputError(
      "This JSON holds no samples. Save dimod's sampleset.to_serializable(), or a list of states of 0 and 1.",
    );
  }
  return {
    states: plain.output.map((state) =>
      state.flatMap(([i, value]) => (value === 1 ? Number(i) : [])),
    ),
    lowestEnergy: null,
  };
}

/** The estimate, with a warning if the samples' own energy shows that they solved another QUBO. */
export function checkedAgainst({ lowestEnergy }: Samples, estimate: Estimate): Estimate {
  const ours = estimate.qubo?.relativeEnergy ?? 0;
  if (lowestEnergy === null || Math.abs(lowestEnergy - ours) <= 1e-4 * Math.abs(ours))
    return estimate;
  const warning = `The samples report a lowest energy of ${lowestEnergy.toPrecision(5)}, but have ${ours.toPrecision(5)} in this QUBO. Use the files, condition and settings with which it was exported.`;
  return { ...estimate, warnings: [...estimate.warnings, warning] };
}

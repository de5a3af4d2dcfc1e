/** An outside solver's samples of the exported QUBO. Variables count from 0. */
import * as v from 'valibot';
import { withWarning } from '../diagnostics.js';
import { InputError } from '../errors.js';
import type { Estimate, Qubo } from '../types.js';
import { pairsOf } from './qubo.js';

export interface Samples {
  /** For each sample, the variables that are 1. */
  states: number[][];
  /** As the outside solver reported it. */
  lowestEnergy: number | null;
  /** The numbers of variables in the states that give every variable a value. */
  sizes?: number[];
  /** The highest variable that is named, whatever its value. */
  highestVariable?: number;
}

const REMEDY = "Save dimod's sampleset.to_serializable(), or a list of states of 0 and 1.";
const SAME_QUBO = 'Use the files, condition and settings with which the QUBO was exported.';
/** A sparse solution has few variables up. With more than this share, its spins are reversed. */
const MOST_SPINS_UP = 0.9;

const bit = v.union([v.number(), v.pipe(v.boolean(), v.transform(Number))]);
const STATE = v.union([
  v.pipe(v.array(bit), v.minLength(1)),
  v.pipe(
    v.custom<unknown>((json) => !Array.isArray(json)),
    v.record(v.string(), bit),
    v.minEntries(1),
  ),
]);
const SAMPLE_SET = v.object({
  variable_labels: v.array(v.unknown()),
  sample_packed: v.optional(v.boolean(), true),
  sample_data: v.object({ data: v.array(v.array(bit)) }),
  vectors: v.object({ energy: v.object({ data: v.array(v.number()) }) }),
});

function highestOf(values: number[]): number {
  return values.reduce((a, b) => Math.max(a, b), -1);
}

function countsFromZero(variables: number[]): boolean {
  return highestOf(variables) === variables.length - 1;
}

/** Labels are the variables' numbers, or one name with every number from 0, such as x0 or x[0]. */
function variablesOf(labels: unknown[]): number[] {
  const texts = labels.map((label) => (typeof label === 'string' ? label : JSON.stringify(label)));
  const parsed = texts.map((text) => /^(|\p{L}[\p{L}_]*[[(]?)(\d{1,6})[\])]?$/u.exec(text));
  const name = parsed[0]?.[1];
  const variables = parsed.map((match) => Number(match?.[2]));
  const refusal = (cause: string): InputError =>
    new InputError(
      `This JSON holds no samples that fit the QUBO's variables: ${cause}. Label the variables 0, 1, 2, … as in the exported QUBO.`,
    );
  const strange = texts.find((_, i) => !parsed[i] || parsed[i][1] !== name);
  if (strange !== undefined) throw refusal(`the label "${strange.slice(0, 40)}" names none`);
  if (new Set(variables).size < variables.length) throw refusal('two labels name the same one');
  if (name && !countsFromZero(variables))
    throw refusal(`labels such as "${texts[0]?.slice(0, 40)}" must count from 0 without a gap`);
  return variables;
}

/** Anything but bits alone or Ising spins alone is refused. */
function checkValues(rows: number[][]): 'bits' | 'spins' {
  const seen = new Set<number>();
  for (const row of rows) for (const value of row) seen.add(value);
  const strange = [...seen].find((value) => ![-1, 0, 1].includes(value));
  if (strange !== undefined) {
    throw new InputError(
      `A sample holds the value ${strange}. Give every variable in turn as 0 or 1, or as a spin of -1 or +1; not the numbers of the chosen ones.`,
    );
  }
  if (seen.has(-1) && seen.has(0)) {
    throw new InputError(
      'The samples hold both 0 and -1, so they are neither bits nor spins. Use 0 and 1, or -1 and +1.',
    );
  }
  return seen.has(-1) ? 'spins' : 'bits';
}

function readSampleSet(json: unknown): Samples {
  const damaged = (place: string): InputError =>
    new InputError(`This SampleSet's "${place}" is missing or wrong. ${REMEDY}`);
  const set = v.safeParse(SAMPLE_SET, json);
  if (!set.success) throw damaged(v.getDotPath(set.issues[0]) ?? 'type');
  const { variable_labels, sample_packed, sample_data, vectors } = set.output;
  const variables = variablesOf(variable_labels);
  const width = sample_packed ? Math.ceil(variables.length / 32) : variables.length;
  if (sample_data.data.some((row) => row.length !== width)) throw damaged('sample_data');
  if (vectors.energy.data.length !== sample_data.data.length) throw damaged('vectors.energy');
  if (!sample_packed) checkValues(sample_data.data);
  const isUp = (row: number[], i: number): boolean =>
    sample_packed ? (((row[i >> 5] ?? 0) >>> (i & 31)) & 1) === 1 : row[i] === 1;
  return {
    states: sample_data.data.map((row) => variables.filter((_, i) => isUp(row, i))),
    lowestEnergy: vectors.energy.data.reduce((a, b) => Math.min(a, b), Infinity),
    sizes: [variables.length],
    highestVariable: highestOf(variables),
  };
}

function readStates(json: unknown): Samples {
  const plain = v.safeParse(v.array(STATE), v.is(STATE, json) ? [json] : json);
  if (!plain.success) throw new InputError(`This JSON holds no samples. ${REMEDY}`);
  const given = plain.output.map((state) => {
    const values = Object.values(state);
    const variables = Array.isArray(state) ? [...state.keys()] : variablesOf(Object.keys(state));
    // An object may leave out variables that are 0, but not if it spells them out from the first.
    const isWhole =
      Array.isArray(state) || (countsFromZero(variables) && values.some((value) => value !== 1));
    return { values, variables, isWhole, up: variables.filter((_, i) => values[i] === 1) };
  });
  if (
    checkValues(given.map(({ values }) => values)) === 'spins' &&
    given.every(({ up, values }) => up.length > MOST_SPINS_UP * values.length)
  ) {
    throw new InputError(
      'Nearly all spins are +1, which here selects a source. If your solver selects with -1, negate the samples.',
    );
  }
  return {
    states: given.map(({ up }) => up),
    lowestEnergy: null,
    sizes: [...new Set(given.flatMap(({ isWhole, values }) => (isWhole ? values.length : [])))],
    highestVariable: highestOf(given.map(({ variables }) => highestOf(variables))),
  };
}

/** From dimod's `SampleSet.to_serializable()`, or from lists or objects of bits or of spins. */
export function readSamples(json: unknown): Samples {
  const type = v.is(v.object({ type: v.string() }), json) ? json.type : undefined;
  if (type === 'BinaryQuadraticModel')
    throw new InputError(`This is the QUBO itself, not samples of it. ${REMEDY}`);
  return type === 'SampleSet' ? readSampleSet(json) : readStates(json);
}

/** The constant that z = (1 + s) / 2 leaves beside Σ hᵢsᵢ + Σ Jᵢⱼsᵢsⱼ. Ising solvers drop it. */
function isingOffset(qubo: Qubo): number {
  let offset = qubo.linear.reduce((sum, bias) => sum + bias / 2, 0);
  for (const [, , bias] of pairsOf(qubo)) offset += bias / 4;
  return offset;
}

function isSameEnergy(theirs: number, ours: number, qubo: Qubo | undefined): boolean {
  const tolerance = 1e-4 * Math.abs(ours);
  if (Math.abs(theirs - ours) <= tolerance) return true;
  if (!qubo) return false;
  // The offset dwarfs the energy, and a solver in single precision rounds at its size.
  const offset = isingOffset(qubo);
  return Math.abs(theirs + offset - ours) <= tolerance + 1e-6 * Math.abs(offset);
}

/**
 * The estimate that adopted the samples. Samples of another size are refused, and those whose own
 * energy shows that they solved another QUBO get a warning. With the QUBO, the energies of its
 * Ising form are known without their offset too.
 */
export function checkedAgainst(samples: Samples, estimate: Estimate, qubo?: Qubo): Estimate {
  if (!estimate.qubo) return estimate;
  const { lowestEnergy, sizes = [], highestVariable = -1 } = samples;
  const { candidates, relativeEnergy: ours } = estimate.qubo;
  const size = candidates.length;
  const isConfirmed = lowestEnergy !== null && isSameEnergy(lowestEnergy, ours, qubo);
  // A solver may have fixed variables at 0 and dropped them, which leaves the energy as it is.
  const wrongSize = sizes.find((given) => given > size || (given < size && !isConfirmed));
  if (wrongSize !== undefined) {
    throw new InputError(
      `A sample has ${wrongSize} variables, but this QUBO has ${size}. Give each a value. ${SAME_QUBO}`,
    );
  }
  if (highestVariable >= size) {
    throw new InputError(
      `The samples name variable ${highestVariable}, but this QUBO's run from 0 to ${size - 1}. Count them from 0. ${SAME_QUBO}`,
    );
  }
  if (lowestEnergy === null || isConfirmed) return estimate;
  const warning = `The samples report a lowest energy of ${lowestEnergy.toPrecision(5)}, but have ${ours.toPrecision(5)} in this QUBO. Use the files, condition and settings with which it was exported.`;
  return withWarning(estimate, 'other-qubo', warning);
}

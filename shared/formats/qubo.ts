/** The QUBO for outside solvers. Variables count from 0 in every file. */
import type { Geometry, Qubo } from '../types.js';
import { toCsv, toJson } from './text.js';

export function* pairsOf({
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

/** Samples of the QUBO from an outside solver. tests/peers/test_exports.py has dimod's own. */
import { InputError, openStudy, readSamples, toDimodJson } from 'qubo-meg';
import { expect, test } from 'vitest';
import { checkedAgainst } from '../../lib/shared/formats/samples.js';
import { indicesOf } from './support.js';

const SIZE = 20;
const CHOSEN = [0, 5];
const settings = { candidates: SIZE };
const study = await openStudy();
const trial = study.simulate();
const qubo = study.buildQubo(trial, settings);
const right = study.adoptSamples(trial, [CHOSEN], settings);
const energy = right.qubo.relativeEnergy;

const state = (size = SIZE, off = 0) =>
  Array.from({ length: size }, (_, i) => (CHOSEN.includes(i) ? 1 : off));
const labelled = (label, values = state()) =>
  Object.fromEntries(values.map((value, i) => [label(i), value]));
const sampleSet = (values, lowest, label = (i) => i) => ({
  type: 'SampleSet',
  variable_labels: values.map((_, i) => label(i)),
  sample_packed: false,
  sample_data: { data: [values] },
  vectors: { energy: { data: [lowest] } },
});

function adopt(json) {
  const samples = readSamples(json);
  return checkedAgainst(samples, study.adoptSamples(trial, samples.states, settings), qubo);
}

test.each([
  ['a list of bits', [state()]],
  ['one state', state()],
  ['booleans', [state().map(Boolean)]],
  ['spins', [state(SIZE, -1)]],
  ['an object of the chosen variables', { 0: 1, 5: 1 }],
  ['an object of named spins', [labelled((i) => `x[${i}]`, state(SIZE, -1))]],
  ['a SampleSet with numbers as text', sampleSet(state(), energy, String)],
  ['a SampleSet without some variables that are 0', sampleSet(state(10), energy)],
])('%s is understood', (_, json) => {
  const estimate = adopt(json);
  expect(indicesOf(estimate)).toEqual(indicesOf(right));
  expect(estimate.warnings).toEqual(right.warnings);
});

test.each([
  [/has 10 variables, but this QUBO has 20/, [state(10)]],
  [/has 21 variables, but this QUBO has 20/, [state(21)]],
  [/has 19 variables/, [state(), state(19)]],
  [/has 11 variables/, [labelled(String, state(11))]],
  [/has 12 variables/, sampleSet(state(12), 2 * energy)],
  [/name variable 20, .* from 0 to 19/, sampleSet(state(), energy, (i) => i + 1)],
  [/"x1" must count from 0/, [labelled((i) => `x${i + 1}`)]],
  [/the label "left" names none/, sampleSet(state(), energy, (i) => (i === 3 ? 'left' : i))],
  [/the label "\[0,0\]" names none/, sampleSet(state(), energy, (i) => [0, i])],
  [/two labels name the same/, [{ 5: 1, '05': 0 }]],
  [/holds the value 5.*not the numbers of the chosen/, [CHOSEN]],
  [/holds the value 0.5/, sampleSet(state(SIZE, 0.5), energy)],
  [/both 0 and -1/, [state(), state(SIZE, -1)]],
  [/negate the samples/, [state(40, -1).map((spin) => -spin)]],
  [/"vectors" is missing/, { ...sampleSet(state(), energy), vectors: undefined }],
  [/"sample_data" is missing or wrong/, { ...sampleSet(state(), energy), sample_packed: true }],
  [/the QUBO itself/, JSON.parse(toDimodJson(qubo, study.geometry()))],
])('samples are refused with their cause: %s', (message, json) => {
  expect(() => adopt(json)).toThrow(InputError);
  expect(() => adopt(json)).toThrow(message);
});

test("spins with another QUBO's energy get a warning", () => {
  expect(adopt(sampleSet(state(SIZE, -1), 1.01 * energy)).warnings.at(-1)).toMatch(
    /report a lowest energy/,
  );
});

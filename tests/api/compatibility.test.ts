/** What programs and users rely on. tests/api/released holds it: add to those files, never take away. */
import { readFileSync } from 'node:fs';
import * as api from 'qubo-meg';
import { describe, expect, test } from 'vitest';
import { ALL_EXPERIMENTS } from '../../shared/experiments/designs.js';
import { decodeLink, FIELDS } from '../../web/state/link.js';
import {
  dataPath,
  documentedCodes,
  indicesOf,
  needsData,
  run,
  runJson,
  scratch,
} from './support.js';

const read = (name) =>
  JSON.parse(readFileSync(new URL(`released/${name}`, import.meta.url), 'utf8'));
const released = read('interface.json');
const study = await api.openStudy();

function pathsOf(value, prefix = '') {
  if (Array.isArray(value)) return pathsOf(value[0], prefix);
  return value && typeof value === 'object'
    ? Object.entries(value).flatMap(([key, inner]) => [
        prefix + key,
        ...pathsOf(inner, `${prefix}${key}.`),
      ])
    : [];
}

const expectAll = (name, present) =>
  expect(present()).toEqual(expect.arrayContaining(released[name].split(' ')));
const experimentFields = (name, ...flags) =>
  pathsOf(runJson('experiment', name, '--trials', 2, '--workers', 1, ...flags));

test.each([
  ['exports', () => Object.keys(api)],
  ['study', () => Object.getOwnPropertyNames(Object.getPrototypeOf(study))],
  ...['localize', 'info', 'average', 'experiment', 'serve'].map((command) => [
    `${command} flags`,
    () => run(command, '--help').stdout.match(/(?<=^ {2})--[a-z-]+/gm),
  ]),
  ['methods', () => api.METHODS.map(({ id }) => id)],
  ['experiments', () => ALL_EXPERIMENTS],
  ['kinds', () => api.KINDS],
  // faults.test.ts holds the manual's codes to those in the source.
  ['codes', documentedCodes],
  ['link fields', () => FIELDS],
  ['refined fields', () => pathsOf(runJson('localize', '--method', 'refined'))],
  ['localize fields', () => pathsOf(runJson('localize', '--sources', 'auto'))],
  ['experiment fields', () => experimentFields('main', '--methods', 'qubo')],
  ['tuned fields', () => experimentFields('tuned', '--methods', 'mne')],
])('the released %s are all there', expectAll);

describe('on a real recording', () => {
  needsData();
  const eeg = dataPath('eeglab/eeglab_data.set');

  test.each([
    ['info fields', () => pathsOf(runJson('info', eeg))],
    ['average fields', () => pathsOf(runJson('average', eeg, '--out', scratch()))],
    [
      'recorded fields',
      () =>
        experimentFields('recorded', '--background', eeg, '--kinds', 'deep', '--sources', 'auto'),
    ],
  ])('the released %s are all there', expectAll);
});

test('a result of schema 1 opens whole, and its trial still gives it', () => {
  const saved = read('result-1.json');
  expect(api.readReport(saved)).toEqual(saved);
  const trial = study.simulate({ seed: saved.settings.seed });
  expect(indicesOf(study.localize(trial, saved.settings))).toEqual(indicesOf(saved.results[0]));
});

test('links of version 1 mean what they meant, defaults included', () => {
  for (const { link, state, truth } of read('links-1.json')) {
    const decoded = decodeLink(link);
    expect(decoded).toMatchObject({ state, problem: null });
    const { seed, sources, placed } = decoded.state;
    expect(study.simulate({ seed, sources, placed }).truth.map(({ index }) => index)).toEqual(
      truth,
    );
  }
});

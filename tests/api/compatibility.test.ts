/** What programs and users rely on. tests/api/released holds it: add to those files, never take away. */
import { readFileSync } from 'node:fs';
import * as api from 'qubo-meg';
import { expect, test } from 'vitest';
import { decodeLink, FIELDS } from '../../web/state/link.js';
import { indicesOf, run, runJson } from './support.js';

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

test.each([
  ['exports', () => Object.keys(api)],
  ['study', () => Object.getOwnPropertyNames(Object.getPrototypeOf(study))],
  ...['localize', 'info', 'average', 'experiment', 'serve'].map((command) => [
    `${command} flags`,
    () => run(command, '--help').stdout.match(/(?<=^ {2})--[a-z-]+/gm),
  ]),
  ['link fields', () => FIELDS],
  ['refined fields', () => pathsOf(runJson('localize', '--method', 'refined'))],
  ['localize fields', () => pathsOf(runJson('localize', '--sources', 'auto'))],
  [
    'experiment fields',
    () => pathsOf(runJson('experiment', 'main', '--trials', 1, '--methods', 'qubo')),
  ],
])('the released %s are all there', (name, present) => {
  expect(present()).toEqual(expect.arrayContaining(released[name].split(' ')));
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

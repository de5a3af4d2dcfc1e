import { readFileSync } from 'node:fs';
import { openStudy, planExperiment, summarize } from 'qubo-meg';
import { expect, test } from 'vitest';
import { overviewMarkdown, overviewOf } from '../../shared/experiments/overview.js';
import { countMatches, unpack } from '../../shared/experiments/packing.js';
import { settingsFor } from '../../shared/experiments/plan.js';
import { fileOf, STORED_RUNS } from '../../shared/experiments/stored.js';
import { expectRandomTrial, indicesOf, lazy, plainText } from './support.js';

const read = (name) => JSON.parse(readFileSync(`public/runs/${name}`, 'utf8'));
const runs = STORED_RUNS.map((run) => {
  const plan = planExperiment(run);
  return { name: fileOf(run), plan, records: unpack(plan, read(fileOf(run))) };
});
const summaries = lazy(() =>
  Promise.all(runs.map(({ plan, records }) => summarize(plan, records))),
);
const summaryOf = async (name) => (await summaries())[runs.findIndex((run) => run.name === name)];
const study = await openStudy();

test.each(runs)('a random trial of $name is computed again, to the same', ({ plan, records }) => {
  const ours = expectRandomTrial(study, plan, records, 'npm run store-runs');
  expect(countMatches(ours, records)).toEqual({ same: 1, of: 1 });
  expect(countMatches(ours.with(0, { ...ours[0], foundIndices: [1] }), records).same).toBe(0);
});

test("the page's summary and the manual are those of the stored runs", async () => {
  const stored = read('overview.json');
  const all = await summaries();
  expect(all.every(({ complete }) => complete)).toBe(true);
  expect(overviewOf(all, stored.origin)).toEqual(stored);
  expect(plainText(readFileSync('docs/reproduction.md', 'utf8'))).toContain(
    plainText(overviewMarkdown(stored, all)).trim(),
  );
});

test("the paper's method misses a source in about one trial of five, as lesson 7 says", () => {
  const { records } = runs.find(({ name }) => name === 'main-written.json');
  const errors = records.filter(({ method }) => method === 'qubo').map(({ errorMm }) => errorMm);
  expect(errors.filter((mm) => mm > 20).length / errors.length).toBeCloseTo(1 / 5, 1);
});

test('a claim has two verdicts, and a method that finds nothing earns no good one', async () => {
  const verdicts = async (name, start) => {
    const claim = (await summaryOf(name)).claims.find((it) => it.claim.startsWith(start));
    return [claim.verdict, claim.figure_verdict, claim.degenerate !== null];
  };
  expect(await verdicts('main-written.json', 'QUBO has the lowest mean')).toEqual([
    'holds',
    'not reproduced',
    false,
  ]);
  expect(await verdicts('cardinality-written.json', 'No-k has')).toEqual([
    'too close to say',
    'not reproduced',
    true,
  ]);
  expect(await verdicts('cardinality-closest.json', 'No-k has')).toEqual([
    'holds',
    'reproduced',
    false,
  ]);
});

test('no trial of the tuned experiment chooses its own setting', async () => {
  const plan = planExperiment({ experiment: 'tuned', trials: 2, methods: ['lcmv'] });
  const { records } = runs.find(({ name }) => name === 'tuned-written.json');
  const own = records.filter(({ trial, method }) => trial < 2 && method.startsWith('lcmv'));
  expect(own).toHaveLength(24);
  // Trial 0 is exact with its fourth setting alone, and trial 1 with its ninth.
  const rigged = own.map((record, i) => ({ ...record, errorMm: i === 3 || i === 20 ? 0 : 30 }));
  const { rows, tuning } = await summarize(plan, rigged);
  expect(rows[0].mean_mm).toBe(30);
  expect(tuning[0].chosen.map(({ lcmvReg }) => lcmvReg)).toEqual([400, 0.05]);
});

test('methods that share their work find what they find alone', () => {
  const plan = planExperiment({ experiment: 'main' });
  for (const seed of [1, 2]) {
    const trial = study.simulate({ seed });
    const each = [...plan.methods, 'no-k', 'mne snr=1', 'qubo windowMs=40', 'refined'].map(
      (method) => settingsFor(plan, method, { seed, sources: 2 }),
    );
    expect(study.localizeEach(trial, each).map(indicesOf)).toEqual(
      each.map((settings) => indicesOf(study.localize(trial, settings))),
    );
  }
});

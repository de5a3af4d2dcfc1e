import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { planExperiment, runExperiment, summarize } from 'qubo-meg';
import { expect, test } from 'vitest';
import { runJson, scratch } from './support.js';

const timeless = (records) => records.map(({ elapsedMs: _, ...record }) => record);

test("a trial's result depends on its number alone: not on workers, splits or stops", async () => {
  const options = { experiment: 'main', methods: ['qubo', 'rap-music'], trials: 8 };
  const plan = planExperiment(options);
  const whole = await runExperiment(plan, { workers: 1 });
  const tail = await runExperiment(planExperiment({ ...options, firstTrial: 5, trials: 3 }), {
    workers: 3,
  });
  expect(timeless(tail)).toEqual(timeless(whole.slice(10)));

  const stopper = new AbortController();
  const finished = await runExperiment(plan, {
    workers: 2,
    signal: stopper.signal,
    onTrial: (_, { done }) => done === 3 && stopper.abort(),
  });
  expect(finished).toHaveLength(6);
  expect((await summarize(plan, finished)).complete).toBe(false);
  expect(timeless(await runExperiment(plan, { finished }))).toEqual(timeless(whole));
});

test('a method that fails or finds nothing is recorded so, and the run goes on', async () => {
  const plan = planExperiment({
    experiment: 'main',
    trials: 2,
    methods: ['qubo', 'mxne', 'rap-music'],
    settings: { candidates: 1, percentile: 100 },
  });
  const records = await runExperiment(plan, { workers: 1 });
  expect(records.map(({ status }) => status)).toEqual([
    'failed',
    'empty',
    'ok',
    'failed',
    'empty',
    'ok',
  ]);
  expect(records[0]).toMatchObject({
    errorMm: 50,
    message: expect.stringContaining('Cannot select 2 sources from 1'),
  });
  expect((await summarize(plan, records)).rows.map(({ failed }) => failed)).toEqual([2, 0, 0]);
});

/** The command, in whose workers RAP-MUSIC traps on trial 1: always, or only the first time. */
function runWithTrap(folder: string, isOnce: boolean) {
  const [script, mark] = [join(folder, 'trap.mjs'), JSON.stringify(join(folder, 'trapped'))];
  writeFileSync(
    script,
    `import { existsSync, writeFileSync } from 'node:fs';
    import { Study } from '${pathToFileURL('lib/shared/study.js')}';
    const { localize } = Study.prototype;
    let isSpoilt = false;
    Study.prototype.localize = function (trial, settings) {
      if (settings.method === 'rap-music' && settings.seed === 1 && !existsSync(${mark})) {
        if (${isOnce}) writeFileSync(${mark}, '');
        isSpoilt = true;
      }
      if (isSpoilt) throw new WebAssembly.RuntimeError('unreachable');
      return localize.call(this, trial, settings);
    };`,
  );
  const command = 'experiment main --trials 3 --workers 1 --methods qubo,rap-music --json';
  return spawnSync('node', ['lib/cli/main.js', ...command.split(' ')], {
    encoding: 'utf8',
    env: { ...process.env, NODE_OPTIONS: `--import ${pathToFileURL(script)}` },
  });
}

test('a crash is never scored: it stops the run, and names the trial and the method', () => {
  expect(runWithTrap(scratch(), false)).toMatchObject({
    status: 1,
    stdout: '',
    stderr: expect.stringMatching(/^qubo-meg: Trial 1 .*crashed.*unreachable.*rap-music.*\n$/),
  });
});

test('a crash that does not recur in a new instance costs no trial', () => {
  const folder = scratch();
  const { rows } = JSON.parse(runWithTrap(folder, true).stdout);
  expect(readdirSync(folder)).toContain('trapped');
  expect(rows).toMatchObject([
    { trials: 3, failed: 0 },
    { trials: 3, failed: 0 },
  ]);
});

test("QUBO's figures on the built-in head are in the paper's range", () => {
  const [row] = runJson('experiment', 'main', '--trials', 300, '--methods', 'qubo').rows;
  for (const [value, low, high] of [
    [row.mean_mm, 6, 12],
    [row.hit10, 0.78, 0.92],
    [row.covered, 0.73, 0.92],
  ]) {
    expect(value).toBeGreaterThan(low);
    expect(value).toBeLessThan(high);
  }
});

test.each([
  [[-3, -2], 'holds'],
  [[3, 2], 'does not hold'],
  [[-3, 3], 'too close to say'],
])('verdicts pair the trials: differences of %j mean "%s"', async (differences, verdict) => {
  const plan = planExperiment({
    experiment: 'cardinality',
    trials: 20,
    methods: ['soft-k', 'no-k'],
  });
  const records = Array.from({ length: 20 }, (_, trial) =>
    plan.methods.map((method, m) => ({
      ...{
        trial,
        method,
        sources: 2,
        nave: 30,
        hit10: 1,
        hit20: 1,
        foundIndices: [1, 2],
        coverage: 1,
        inRegion: null,
        radiiMm: [],
      },
      errorMm: 10 + 20 * trial + (m === 0 ? differences[trial % 2] : 0),
    })),
  ).flat();
  const { claims } = await summarize(plan, records);
  expect(claims.find(({ claim }) => claim.startsWith('No-k has a larger')).verdict).toBe(verdict);
});

test.each([
  ['main', 6, ['coverage', 'errors']],
  ['noise', 24, ['errors', 'noise-means']],
  ['source-count', 18, ['errors']],
  ['cardinality', 3, ['counts', 'errors']],
  ['mismatch', 5, ['errors']],
])('%s writes its trials, summary and figures, each with what made it', (name, rows, figures) => {
  const folder = scratch();
  const summary = runJson(
    'experiment',
    name,
    '--trials',
    1,
    '--solver',
    'paper',
    '--reads',
    20,
    '--workers',
    1,
    '--out',
    folder,
  );
  const read = (file) => readFileSync(join(folder, `${name}-${file}`), 'utf8');
  expect(summary.rows).toHaveLength(rows);
  expect(readdirSync(folder)).toHaveLength(3 + figures.length);
  expect(JSON.parse(read('summary.json'))).toEqual(summary);
  expect(read('trials.csv').trim().split('\n')).toHaveLength(1 + rows);
  for (const file of ['trials.csv', 'report.html', ...figures.map((figure) => `${figure}.svg`)]) {
    expect(read(file)).toContain(summary.version);
    expect(read(file)).toContain('solver=paper');
    expect(read(file)).not.toContain('NaN');
  }
});

/** The figures that the README and the manual state are those of this code. */
import { readFileSync } from 'node:fs';
import { openStudy, planExperiment, summarize } from 'qubo-meg';
import { describe, expect, test } from 'vitest';
import { figuresOf, filesIn, MEASURED, pathOf, tablesOf } from '../../scripts/measured.js';
import { unpack } from '../../shared/experiments/packing.js';
import { dataPath, expectRandomTrial, needsData, plainText, run } from './support.js';

const read = (path) => readFileSync(path, 'utf8');
const runs = Object.entries(MEASURED).map(([name, [files, options]]) => {
  const plan = planExperiment(options);
  return { name, files, plan, records: unpack(plan, JSON.parse(read(pathOf(name)))) };
});
const summaries = Object.fromEntries(
  await Promise.all(
    runs.map(async ({ name, plan, records }) => [name, await summarize(plan, records)]),
  ),
);
const readme = plainText(read('README.md'));

describe('the measured runs', () => {
  needsData();

  test.each(['meg', 'eeg', 'bursts'])('on the files of %s are computed again', async (first) => {
    const [files] = MEASURED[first];
    const study = await openStudy(filesIn(dataPath('.'), files));
    for (const { plan, records } of runs.filter((run) => run.files === files))
      expectRandomTrial(study, plan, records, 'npm run store-accuracy');
  });
});

test("the manual's tables are those of the measured runs", () => {
  expect(Object.values(summaries).every(({ complete }) => complete)).toBe(true);
  for (const table of Object.values(tablesOf(summaries)))
    expect(plainText(read('docs/method.md'))).toContain(plainText(table).trim());
});

test.each(['meg', 'eeg', 'bursts', 'peaks'])('the 95%% regions hold their sources: %s', (name) => {
  expect(figuresOf(summaries[name]).in_region).toBeGreaterThanOrEqual(0.93);
});

test("the README's accuracy is that of the measured runs", () => {
  const [refined, qubo, music, mxne] = ['refined', 'qubo', 'rap-music', 'mxne'].map((method) =>
    figuresOf(summaries.meg, method).mean_mm.toFixed(1),
  );
  const counted = Math.round(100 * summaries['meg-counting'].overall[0].right_count);
  expect(readme).toContain(
    `\`refined\` errs by ${refined} mm, the paper's method by ${qubo} mm, RAP-MUSIC by ${music} mm and MxNE by ${mxne} mm.`,
  );
  expect(readme).toContain(`counts the sources rightly in ${counted}% of trials`);
});

test("the README's speed is the benchmark's", () => {
  const [, ratio] = read('docs/performance.md').match(/A whole `qubo` solve.*\| ([\d,]+) +\|/);
  expect(readme).toContain(`${ratio} times faster`);
});

test("the README's example is what the command prints", () => {
  const [, command, shown] = read('README.md').match(
    /```console\n\$ npx qubo-meg (.*)\n([^`]*)```/,
  );
  const timeless = (text) => text.replace(/Solved in \d+ ms/, '');
  expect(timeless(run(...command.split(' ')).stdout)).toBe(timeless(shown));
});

/**
 * Writes the stored runs to public/runs, and their overview there and into docs/reproduction.md.
 * Usage: store-runs.ts [overview | EXPERIMENT…]. With names, only those are run again.
 */
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { overviewMarkdown, overviewOf } from '../shared/experiments/overview.js';
import { pack, unpack } from '../shared/experiments/packing.js';
import { planExperiment } from '../shared/experiments/plan.js';
import type { runExperiment } from '../shared/experiments/run.js';
import { fileOf, STORED_RUNS } from '../shared/experiments/stored.js';
import { type Summary, summarize } from '../shared/experiments/summary.js';
import { VERSION } from '../shared/settings.js';

const FOLDER = 'public/runs';
const MANUAL = 'docs/reproduction.md';
const names = process.argv.slice(2);
const read = (name: string): unknown => JSON.parse(readFileSync(`${FOLDER}/${name}`, 'utf8'));
// Workers start from the built package.
const built: { runExperiment: typeof runExperiment } = await import(
  `${process.cwd()}/lib/shared/index.js`
);

const summaries: Summary[] = [];
for (const run of STORED_RUNS) {
  const plan = planExperiment(run);
  if (names.length === 0 || names.includes(run.experiment)) {
    console.log(`Running ${run.experiment}, ${run.reading}`);
    writeFileSync(
      `${FOLDER}/${fileOf(run)}`,
      `${JSON.stringify(pack(plan, await built.runExperiment(plan)))}\n`,
    );
  }
  summaries.push(await summarize(plan, unpack(plan, read(fileOf(run)))));
}

const commit = execFileSync('git', ['rev-parse', '--short', 'HEAD'], { encoding: 'utf8' }).trim();
const overview = overviewOf(
  summaries,
  `Stored run, made by qubo-meg ${VERSION} at commit ${commit}.`,
);
writeFileSync(`${FOLDER}/overview.json`, `${JSON.stringify(overview, null, 2)}\n`);
writeFileSync(
  MANUAL,
  readFileSync(MANUAL, 'utf8').replace(
    /(?<=<!-- stored run -->\n).*(?=<!-- end of stored run -->)/s,
    () => `\n${overviewMarkdown(overview, summaries)}\n`,
  ),
);

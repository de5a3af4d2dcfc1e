/**
 * Writes the stored runs to public/runs, and their overview there and into docs/reproduction.md.
 * Usage: store-runs.ts [overview | EXPERIMENT…]. With names, only those are run again.
 */
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { overviewMarkdown, overviewOf } from '../shared/experiments/overview.js';
import { pack, unpack } from '../shared/experiments/packing.js';
import { planExperiment } from '../shared/experiments/plan.js';
import { fileOf, STORED_RUNS } from '../shared/experiments/stored.js';
import { type Summary, summarize } from '../shared/experiments/summary.js';
import { VERSION } from '../shared/settings.js';
import { replaceSection, runBuilt } from './storing.js';

const FOLDER = 'public/runs';
const names = process.argv.slice(2);
const read = (name: string): unknown => JSON.parse(readFileSync(`${FOLDER}/${name}`, 'utf8'));

const summaries: Summary[] = [];
for (const run of STORED_RUNS) {
  const plan = planExperiment(run);
  if (names.length === 0 || names.includes(run.experiment)) {
    console.log(`Running ${run.experiment}, ${run.reading}`);
    writeFileSync(
      `${FOLDER}/${fileOf(run)}`,
      `${JSON.stringify(pack(plan, await runBuilt(plan)))}\n`,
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
replaceSection('docs/reproduction.md', 'stored run', overviewMarkdown(overview, summaries));

/** Makes the runs of measured.ts anew, and writes their tables into docs/method.md. */
import { readFileSync, writeFileSync } from 'node:fs';
import { pack, unpack } from '../shared/experiments/packing.js';
import { planExperiment } from '../shared/experiments/plan.js';
import { summarize } from '../shared/experiments/summary.js';
import { filesIn, MEASURED, pathOf, type RunName, type Summaries, tablesOf } from './measured.js';
import { replaceSection, runBuilt } from './storing.js';

const folder = process.env.QUBO_MEG_DATA;
if (!folder) throw new Error('Set QUBO_MEG_DATA to the folder of real recordings.');
/** With names, only those are run again. */
const names = process.argv.slice(2);

const summaries: Partial<Summaries> = {};
for (const name of Object.keys(MEASURED) as RunName[]) {
  const [files, options] = MEASURED[name];
  const plan = planExperiment(options);
  if (names.length === 0 || names.includes(name)) {
    console.log(`Running ${name}`);
    const records = await runBuilt(plan, { head: filesIn(folder, files) });
    writeFileSync(pathOf(name), `${JSON.stringify(pack(plan, records))}\n`);
  }
  summaries[name] = await summarize(
    plan,
    unpack(plan, JSON.parse(readFileSync(pathOf(name), 'utf8'))),
  );
}
for (const [name, table] of Object.entries(tablesOf(summaries as Summaries)))
  replaceSection('docs/method.md', name, table);

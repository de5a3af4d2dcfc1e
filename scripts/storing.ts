/** What the scripts that store runs have in common. */
import { readFileSync, writeFileSync } from 'node:fs';
import type { runExperiment } from '../shared/experiments/run.js';

/** From the built package, since workers cannot start from the source. */
export const runBuilt: typeof runExperiment = (await import(`${process.cwd()}/lib/shared/index.js`))
  .runExperiment;

/** Replaces what stands between `<!-- name -->` and `<!-- end of name -->`. */
export function replaceSection(path: string, name: string, text: string): void {
  const section = new RegExp(`(?<=<!-- ${name} -->\\n).*(?=<!-- end of ${name} -->)`, 's');
  writeFileSync(
    path,
    readFileSync(path, 'utf8').replace(section, () => `\n${text}\n`),
  );
}

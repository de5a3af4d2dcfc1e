#!/usr/bin/env node
/** The `qubo-meg` command. Exit status: 0 done, 1 bad input, 2 bad usage, 130 interrupted. */
import { Command, CommanderError } from 'commander';
import { isError, messageOf, UsageError } from '../shared/errors.js';
import { VERSION } from '../shared/settings.js';
import { addAverage } from './average.js';
import { addExperiment } from './experiment.js';
import { addInfo } from './info.js';
import { addLocalize } from './localize.js';
import { addServe } from './serve.js';
import { printable } from './terminal.js';

const program = new Command('qubo-meg')
  .description('Finds the few brain sources behind an MEG recording, by QUBO and its rivals.')
  .version(VERSION)
  .exitOverride()
  .configureOutput({ outputError: () => undefined });
addLocalize(program);
addInfo(program);
addAverage(program);
addExperiment(program);
addServe(program);

/** Messages give times in ms, as the page's fields do. A wrong time here is often in the wrong unit. */
function withUnits(message: string): string {
  const hasTimes = process.argv.some((word) => /^--(tmin|tmax|epoch-from|epoch-to)\b/.test(word));
  return hasTimes && / ms\b|epochs/.test(message)
    ? `${message} Flags take times in seconds.`
    : message;
}

function fail(message: string, status: number): void {
  process.stderr.write(`qubo-meg: ${printable(message)}\n`);
  process.exitCode = status;
}

// A reader that has seen enough, such as `head`, closes the pipe.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') fail(`Cannot print the result: ${error.message}`, 1);
});

try {
  await program.parseAsync();
} catch (error) {
  if (!(error instanceof CommanderError))
    fail(withUnits(messageOf(error)), isError(error, UsageError) ? 2 : 1);
  else if (error.code === 'commander.help') process.exitCode = error.exitCode === 0 ? 0 : 2;
  else if (error.exitCode !== 0) fail(`${error.message.replace(/^error: /, '')} (see --help)`, 2);
}

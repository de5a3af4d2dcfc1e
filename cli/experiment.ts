/** `qubo-meg experiment` */
import { Argument, type Command } from 'commander';
import { UsageError } from '../shared/errors.js';
import {
  DEFAULT_TRIALS,
  EXPERIMENTS,
  type ExperimentName,
  planExperiment,
  VARIANTS,
} from '../shared/experiments/plan.js';
import type { TrialRecord } from '../shared/experiments/records.js';
import { headName, runExperiment } from '../shared/experiments/run.js';
import { type Row, type Summary, summarize } from '../shared/experiments/summary.js';
import { provenance } from '../shared/formats/experiment.js';
import { toJson } from '../shared/formats/text.js';
import { whole } from '../shared/settings.js';
import { prepareFolder, sourceIfGiven, writeOutputs } from './disk.js';
import {
  addSettingFlags,
  type Flags,
  parserFor,
  settingsOf,
  simulationOf,
  splitList,
  studySettingsOf,
} from './flags.js';
import { ProgressBar, print, table, warn } from './terminal.js';

interface ExperimentFlags extends Flags {
  trials?: number;
  firstTrial?: number;
  methods?: string[];
  workers?: number;
  forward?: string;
  cov?: string;
  bem?: string;
  out?: string;
  json?: boolean;
}

const INTERRUPTED = 130;

function cellsOf(row: Row): string[] {
  const mm = (value: number): string => value.toFixed(2);
  const percent = (value: number): string => `${(100 * value).toFixed(1)}%`;
  return [
    row.method,
    `${row.sources}`,
    `${row.nave}`,
    `${row.trials}`,
    `${mm(row.mean_mm)} [${row.intervals.mean_mm.map(mm).join(', ')}]`,
    mm(row.sd_mm),
    mm(row.median_mm),
    percent(row.hit10),
    percent(row.hit20),
    percent(row.counts[row.sources] ?? 0),
    row.paper?.mean_mm?.toFixed(2) ?? '',
  ];
}

function show(summary: Summary): void {
  const header = [
    'method',
    'k',
    'nave',
    'trials',
    'mean mm [95%]',
    'SD',
    'median',
    'Hit@10',
    'Hit@20',
    'right k',
    "paper's mean",
  ];
  const remarks = [
    ...summary.coverage.map(
      ({ coverage, share, mean_mm }) =>
        `${(100 * coverage).toFixed(0)}% of the sources among the candidates: ${(100 * share.value).toFixed(0)}% of trials, mean error ${mean_mm.value.toFixed(2)} mm`,
    ),
    ...summary.rows.flatMap(({ method, sources, nave, in_region, median_radius_mm }) =>
      in_region === null
        ? []
        : `${method}, k ${sources}, nave ${nave}: the 95% regions hold ${(100 * in_region).toFixed(1)}% of the sources; median radius ${median_radius_mm?.toFixed(1)} mm`,
    ),
  ];
  const verdicts = summary.claims.map(({ verdict, claim }) => `${verdict.padEnd(17)} ${claim}`);
  print(provenance(summary), '', ...table([header, ...summary.rows.map(cellsOf)]));
  for (const lines of [remarks, verdicts])
    if (lines.length > 0) print('', ...lines.map((line) => `  ${line}`));
}

async function write(folder: string, summary: Summary, records: TrialRecord[]): Promise<void> {
  // The plotting library takes as long to load as several trials to run.
  const [{ experimentFiles }, { parseHTML }] = await Promise.all([
    import('../shared/figures/downloads.js'),
    import('linkedom'),
  ]);
  await writeOutputs(
    folder,
    experimentFiles(summary, records, parseHTML('<!doctype html><html></html>').document),
  );
}

async function experiment(name: ExperimentName, flags: ExperimentFlags): Promise<void> {
  const { trials, firstTrial, methods, workers, out } = flags;
  if ((flags.forward === undefined) !== (flags.cov === undefined)) {
    throw new UsageError('An experiment on your own head needs both --forward and --cov.');
  }
  const plan = planExperiment({
    experiment: name,
    trials,
    firstTrial,
    methods,
    settings: settingsOf(flags),
    trial: simulationOf(flags),
  });
  const head = {
    forward: await sourceIfGiven(flags.forward),
    covariance: await sourceIfGiven(flags.cov),
    bem: await sourceIfGiven(flags.bem),
    ...studySettingsOf(flags),
  };
  if (out !== undefined) await prepareFolder(out);

  const stopper = new AbortController();
  process.once('SIGINT', () => stopper.abort());
  const bar = new ProgressBar();
  const records = await bar.during(() =>
    runExperiment(plan, {
      head,
      workers,
      signal: stopper.signal,
      onTrial: (_, { done, total, secondsLeft }) =>
        bar.update(
          `${done} of ${total} trials${secondsLeft === null ? '' : `, ${Math.ceil(secondsLeft)} s left`}`,
          done / total,
        ),
    }),
  );

  const summary = await summarize(plan, records, headName(head));
  if (!summary.complete) {
    warn(['Stopped early. These are the trials that were finished.']);
    process.exitCode = INTERRUPTED;
  }
  const failures = records.filter((record) => record.status === 'failed');
  if (failures[0])
    warn([
      `${failures.length} solves failed, and count as misses. The first: ${failures[0].message}`,
    ]);
  if (flags.json) process.stdout.write(toJson(summary));
  else show(summary);
  if (out !== undefined) await write(out, summary, records);
}

export function addExperiment(program: Command): void {
  const count = parserFor(whole(0, 1e6));
  const command = program
    .command('experiment')
    .description("rerun one of the paper's experiments, or the mismatch one beyond it")
    .addArgument(new Argument('<name>').choices(EXPERIMENTS))
    .option('--trials <count>', `in each condition (default: ${DEFAULT_TRIALS})`, count)
    .option('--first-trial <number>', 'to split a run between machines (default: 0)', count)
    .option('--methods <a,b>', `from ${VARIANTS.map(({ id }) => id).join(', ')}`, splitList)
    .option('--forward <file>', 'FIF forward solution, instead of the built-in head')
    .option('--cov <file>', 'its FIF noise covariance')
    .option('--bem <file>', 'FIF conductor model that makes the mismatched trials')
    .option(
      '--workers <count>',
      'threads (default: one for each core, up to 8)',
      parserFor(whole(1, 256)),
    )
    .option('--out <folder>', 'write the trials as CSV, the summary as JSON and the figures as SVG')
    .option('--json', 'print JSON, and nothing else')
    .action(experiment);
  addSettingFlags(command, ['method', 'seed', 'baseline']);
}

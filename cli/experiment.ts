/** `qubo-meg experiment` */
import { Argument, type Command } from 'commander';
import { UsageError } from '../shared/errors.js';
import {
  ALL_EXPERIMENTS,
  type ExperimentName,
  READINGS,
  type Reading,
} from '../shared/experiments/designs.js';
import { DEFAULT_TRIALS, planExperiment } from '../shared/experiments/plan.js';
import type { TrialRecord } from '../shared/experiments/records.js';
import { headName, runExperiment } from '../shared/experiments/run.js';
import { type Summary, summarize } from '../shared/experiments/summary.js';
import { VARIANTS } from '../shared/experiments/variants.js';
import { toJson } from '../shared/formats/text.js';
import { DEFAULT_RECORDED, KINDS, oneOf, whole } from '../shared/settings.js';
import type { Diagnostic } from '../shared/types.js';
import { prepareFolder, sourceIfGiven, writeOutputs } from './disk.js';
import {
  addSettingFlags,
  type Flags,
  MONTAGE_HELP,
  parserFor,
  settingsOf,
  simulationOf,
  splitList,
  studySettingsOf,
} from './flags.js';
import { showSummary } from './show-summary.js';
import { ProgressBar, tell, warn } from './terminal.js';

interface ExperimentFlags extends Flags {
  reading?: Reading;
  trials?: number;
  firstTrial?: number;
  methods?: string[];
  workers?: number;
  background?: string;
  montage?: string;
  kinds?: string[];
  forward?: string;
  cov?: string;
  bem?: string;
  out?: string;
  json?: boolean;
}

const INTERRUPTED = 130;

function checkFiles(
  name: ExperimentName,
  { background, montage, forward, cov }: ExperimentFlags,
): void {
  if (name === 'recorded') {
    if (background !== undefined) return;
    throw new UsageError(
      'The recorded experiment plants sources on your own noise. Give a continuous MEG or EEG recording with --background FILE.',
    );
  }
  if (background !== undefined || montage !== undefined)
    throw new UsageError('Only the recorded experiment takes --background and --montage.');
  if ((forward === undefined) !== (cov === undefined))
    throw new UsageError('An experiment on your own head needs both --forward and --cov.');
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
  const { trials, firstTrial, methods, kinds, workers, out } = flags;
  checkFiles(name, flags);
  const plan = planExperiment({
    experiment: name,
    reading: flags.reading,
    isOwnHead: flags.forward !== undefined,
    trials,
    firstTrial,
    methods,
    kinds,
    settings: settingsOf(flags),
    trial: simulationOf(flags),
  });
  const head = {
    background: await sourceIfGiven(flags.background),
    montage: await sourceIfGiven(flags.montage),
    forward: await sourceIfGiven(flags.forward),
    covariance: await sourceIfGiven(flags.cov),
    bem: await sourceIfGiven(flags.bem),
    ...studySettingsOf(flags),
  };
  if (out !== undefined) await prepareFolder(out);

  const stopper = new AbortController();
  process.once('SIGINT', () => stopper.abort());
  const bar = new ProgressBar();
  let diagnostics: Diagnostic[] = [];
  const records = await bar.during(() =>
    runExperiment(plan, {
      head,
      workers,
      signal: stopper.signal,
      onStudy:
        head.background &&
        ((info) => {
          diagnostics = info.diagnostics;
        }),
      onTrial: (_, { done, total, secondsLeft }) =>
        bar.update(
          `${done} of ${total} trials${secondsLeft === null ? '' : `, ${Math.ceil(secondsLeft)} s left`}`,
          done / total,
        ),
    }),
  );

  const summary = await summarize(plan, records, headName(head));
  tell(diagnostics, true);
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
  else showSummary(summary);
  if (out !== undefined) await write(out, summary, records);
}

export function addExperiment(program: Command): void {
  const count = parserFor(whole(0, 1e6));
  const command = program
    .command('experiment')
    .description("rerun one of the paper's experiments, or one of four that go beyond it")
    .addArgument(new Argument('<name>', 'the experiment to run').choices(ALL_EXPERIMENTS))
    .option(
      '--reading <name>',
      'how to read the paper: written follows the text (the default); closest is a guess that was fitted to its tables',
      parserFor(oneOf(READINGS)),
    )
    .option(
      '--trials <count>',
      `how many trials to run in each condition (default: ${DEFAULT_TRIALS}, and a fifth of that for solvers)`,
      count,
    )
    .option(
      '--first-trial <number>',
      'the number of the first trial, so that machines can share a run (default: 0)',
      count,
    )
    .option(
      '--methods <a,b>',
      `the methods to compare, from ${VARIANTS.map(({ id }) => id).join(', ')}`,
      splitList,
    )
    .option(
      '--background <file>',
      `for recorded: a continuous MEG or EEG recording, of which ${DEFAULT_RECORDED.nave} epochs (or --nave) make a trial's noise`,
    )
    .option('--montage <file>', `for recorded: ${MONTAGE_HELP}`)
    .option(
      '--kinds <a,b>',
      `for recorded: the kinds of trial to run, from ${KINDS.join(', ')} (default: all)`,
      splitList,
    )
    .option(
      '--forward <file>',
      'a forward solution (FIF) to use in place of the built-in or template head',
    )
    .option('--cov <file>', 'the noise covariance (FIF) that goes with that head')
    .option('--bem <file>', 'the conductor model (FIF) that makes the fields of mismatched trials')
    .option(
      '--workers <count>',
      'how many trials to run at once (default: one for each core, up to 8)',
      parserFor(whole(1, 256)),
    )
    .option(
      '--out <folder>',
      'write a report (HTML), the trials (CSV), the summary (JSON) and the figures (SVG)',
    )
    .option('--json', 'print JSON, and nothing else')
    .action(experiment);
  addSettingFlags(command, ['method', 'seed', 'baseline']);
}

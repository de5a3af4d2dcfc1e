/** `qubo-meg experiment` */
import { Argument, type Command } from 'commander';
import { UsageError } from '../shared/errors.js';
import {
  ALL_EXPERIMENTS,
  DEFAULT_TRIALS,
  type ExperimentName,
  planExperiment,
  VARIANTS,
} from '../shared/experiments/plan.js';
import type { TrialRecord } from '../shared/experiments/records.js';
import { headName, runExperiment } from '../shared/experiments/run.js';
import { type Overall, type Row, type Summary, summarize } from '../shared/experiments/summary.js';
import { provenance } from '../shared/formats/experiment.js';
import { toJson } from '../shared/formats/text.js';
import { DEFAULT_RECORDED, KINDS, whole } from '../shared/settings.js';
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
import { ProgressBar, print, table, tell, warn } from './terminal.js';

interface ExperimentFlags extends Flags {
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

const mm = (value: number | null): string => value?.toFixed(2) ?? '';
const percent = (value: number | null): string =>
  value === null ? '' : `${(100 * value).toFixed(1)}%`;
const meanOf = ({ mean_mm, intervals }: Row | Overall): string =>
  `${mm(mean_mm)} [${intervals.mean_mm.map(mm).join(', ')}]`;

function cellsOf(row: Row): string[] {
  return [
    row.method,
    `${row.sources}`,
    `${row.nave}`,
    `${row.trials}`,
    meanOf(row),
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

function showRecorded(summary: Summary): void {
  const { rows, overall, conditions } = summary;
  const header = ['method', 'trials', 'mean mm [95%]', 'median', 'in region', 'radius', 'right k'];
  const cells = (row: Row | Overall): string[] => [
    row.method,
    `${row.trials}`,
    meanOf(row),
    mm(row.median_mm),
    percent(row.in_region),
    mm(row.median_radius_mm),
  ];
  const counting = overall.flatMap(({ method, right_count }) =>
    right_count === null ? [] : method,
  );
  print(
    provenance(summary),
    `k ${conditions[0]?.sources}, nave ${conditions[0]?.nave}`,
    '',
    ...table([
      ['kind', ...header, 'when over 90% sure'],
      ...rows.map((row) => [
        `${row.kind}`,
        ...cells(row),
        counting.includes(row.method) ? percent(row.counts[row.sources] ?? 0) : '',
      ]),
      [],
      ...overall.map((row) => [
        'all',
        ...cells(row),
        percent(row.right_count),
        row.sure_counts > 0 ? `${percent(row.right_when_sure)} of ${row.sure_counts}` : '',
      ]),
    ]),
  );
}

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
  else if (name === 'recorded') showRecorded(summary);
  else show(summary);
  if (out !== undefined) await write(out, summary, records);
}

export function addExperiment(program: Command): void {
  const count = parserFor(whole(0, 1e6));
  const command = program
    .command('experiment')
    .description(
      "rerun one of the paper's experiments, or test the methods under mismatch or on recorded noise",
    )
    .addArgument(new Argument('<name>').choices(ALL_EXPERIMENTS))
    .option('--trials <count>', `in each condition (default: ${DEFAULT_TRIALS})`, count)
    .option('--first-trial <number>', 'to split a run between machines (default: 0)', count)
    .option('--methods <a,b>', `from ${VARIANTS.map(({ id }) => id).join(', ')}`, splitList)
    .option(
      '--background <file>',
      `for recorded: continuous MEG or EEG, of which ${DEFAULT_RECORDED.nave} epochs (or --nave) make a trial's noise`,
    )
    .option('--montage <file>', `for recorded: ${MONTAGE_HELP}`)
    .option('--kinds <a,b>', `for recorded: from ${KINDS.join(', ')} (default: all)`, splitList)
    .option('--forward <file>', 'FIF forward solution, instead of the built-in or template head')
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

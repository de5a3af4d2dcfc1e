/** `qubo-meg average` */
import type { Command } from 'commander';
import { averagingJson, whyDropped } from '../shared/formats/averaging.js';
import { diagnosticOf, REPORT_SCHEMA } from '../shared/formats/report.js';
import { toJson } from '../shared/formats/text.js';
import { openRecording } from '../shared/recording.js';
import type { Averaging } from '../shared/types.js';
import { prepareFolder, sourceIfGiven, sourceOf, writeOutputs } from './disk.js';
import { addAveragingFlags, averagingOf, type Flags, studySettingsOf } from './flags.js';
import { ProgressBar, print, table, tell } from './terminal.js';

interface AverageFlags extends Flags {
  out: string;
  montage?: string;
  json?: boolean;
}

export function epochTable({ events }: Averaging): string[] {
  const rows = events.map((tally) => [
    tally.name,
    `${tally.count}`,
    `${tally.kept}`,
    whyDropped(tally),
  ]);
  return table([['event', 'epochs', 'kept', 'dropped'], ...rows]);
}

async function average(path: string, flags: AverageFlags): Promise<void> {
  const files = { recording: await sourceOf(path), montage: await sourceIfGiven(flags.montage) };
  await prepareFolder(flags.out);
  const bar = new ProgressBar();
  const made = await bar.during(async () => {
    const recording = await openRecording({ ...files, onProgress: bar.update });
    return recording.average({ ...averagingOf(flags), ...studySettingsOf(flags) }, bar.update);
  });
  const outputs = [
    { name: 'average-ave.fif', contents: made.evoked },
    ...(made.covariance ? [{ name: 'average-cov.fif', contents: made.covariance }] : []),
  ];
  await writeOutputs(flags.out, outputs);
  const names = outputs.map(({ name }) => name);
  if (!flags.json) {
    tell(made.diagnostics, true);
    return print(
      ...epochTable(made.averaging),
      '',
      `Wrote ${names.join(' and ')} to ${flags.out}.`,
    );
  }
  process.stdout.write(
    toJson({
      schema: REPORT_SCHEMA,
      warnings: made.warnings,
      diagnostics: made.diagnostics.map(diagnosticOf),
      conditions: made.conditions.map(({ name, nave }) => ({ name, nave })),
      averaging: averagingJson(made.averaging),
      files: names,
    }),
  );
}

export function addAverage(program: Command): void {
  const command = program
    .command('average')
    .description(
      'filter a recording, cut it into epochs, and save their averages and noise covariance as FIF',
    )
    .argument('<file>', 'the recording: FIF, a CTF folder, EDF, BDF, BrainVision or EEGLAB')
    .requiredOption('--out <folder>', 'write average-ave.fif and average-cov.fif there')
    .option('--json', 'print JSON, and nothing else')
    .action(average);
  addAveragingFlags(command, true);
}

/** `qubo-meg localize` */
import { basename } from 'node:path';
import type { Command } from 'commander';
import { naming, UsageError } from '../shared/errors.js';
import { type Exported, localizationFiles } from '../shared/formats/bundle.js';
import { toCommand } from '../shared/formats/command.js';
import { htmlReport } from '../shared/formats/html-report.js';
import { toReport } from '../shared/formats/report.js';
import { checkedAgainst, readSamples } from '../shared/formats/samples.js';
import { stcNotes } from '../shared/formats/stc.js';
import { parseJson, toJson } from '../shared/formats/text.js';
import { completeSettings, type Settings } from '../shared/settings.js';
import { type Data, openStudy, type Study } from '../shared/study.js';
import type { Estimate, InputFile, OnProgress } from '../shared/types.js';
import { readInput, sourceIfGiven, writeOutputs } from './disk.js';
import {
  addAveragingFlags,
  addSettingFlags,
  averagingOf,
  type Flags,
  hasSimulationFlags,
  settingsOf,
  simulationOf,
  studySettingsOf,
} from './flags.js';
import { showResult } from './show-result.js';
import { ProgressBar, warn } from './terminal.js';

interface LocalizeFlags extends Flags {
  evoked?: string;
  forward?: string;
  cov?: string;
  montage?: string;
  bem?: string;
  condition?: string;
  samples?: string;
  out?: string;
  json?: boolean;
  notes?: boolean;
}

function checkUsage(flags: LocalizeFlags, settings: Settings): void {
  if (flags.evoked !== undefined && (hasSimulationFlags(flags) || flags.bem !== undefined)) {
    throw new UsageError('Simulation flags have no effect on a recording. Drop them, or --evoked.');
  }
  if (
    flags.evoked === undefined &&
    flags.condition !== undefined &&
    !['0', 'all'].includes(flags.condition)
  ) {
    throw new UsageError(
      '--condition needs a recording. Give --evoked, or choose a trial with --seed.',
    );
  }
  if (flags.samples !== undefined && (settings.method !== 'qubo' || flags.condition === 'all')) {
    throw new UsageError(
      '--samples belongs to the QUBO of one condition. Choose it, with --method qubo.',
    );
  }
}

function adopt(study: Study, data: Data, settings: Settings, file: InputFile): Estimate {
  try {
    const samples = readSamples(parseJson(file.bytes));
    return checkedAgainst(
      samples,
      study.adoptSamples(data, samples.states, settings),
      study.buildQubo(data, settings),
    );
  } catch (error) {
    throw naming(file.name, error);
  }
}

async function solveAll(
  flags: LocalizeFlags,
  settings: Settings,
  onProgress: OnProgress,
): Promise<{ study: Study; solved: Exported[] }> {
  const samples = flags.samples === undefined ? undefined : await readInput(flags.samples);
  const study = await openStudy({
    recording: await sourceIfGiven(flags.evoked),
    montage: await sourceIfGiven(flags.montage),
    forward: await sourceIfGiven(flags.forward),
    covariance: await sourceIfGiven(flags.cov),
    bem: await sourceIfGiven(flags.bem),
    ...studySettingsOf(flags),
    ...averagingOf(flags),
    onProgress,
  });
  const solve = (data: Data, index: number): Exported => ({
    index,
    data,
    estimate: samples
      ? adopt(study, data, settings, samples)
      : study.localize(data, settings, onProgress),
    qubo:
      flags.out !== undefined && settings.method === 'qubo'
        ? study.buildQubo(data, settings)
        : undefined,
  });

  if (flags.evoked === undefined) {
    // A count past the candidates is the method's to refuse, in its own words.
    const sources = Number(settings.sources) > settings.candidates ? undefined : flags.sources;
    const trial = study.simulate({ ...simulationOf({ ...flags, sources }), seed: settings.seed });
    const one = solve(trial, 0);
    const { errorMm } = study.score(trial.truth, one.estimate.sources);
    return { study, solved: [{ ...one, truth: { sources: trial.truth, errorMm } }] };
  }
  const indices =
    flags.condition === 'all'
      ? [...study.info.conditions.keys()]
      : [study.conditionIndex(flags.condition ?? 0)];
  return { study, solved: indices.map((index) => solve(index, index)) };
}

async function localize(flags: LocalizeFlags): Promise<void> {
  const settings = completeSettings(settingsOf(flags));
  checkUsage(flags, settings);
  const bar = new ProgressBar();
  const { study, solved } = await bar.during(() => solveAll(flags, settings, bar.update));
  if (flags.out !== undefined) {
    const geometry = study.geometry();
    const html = await htmlReport(study, settings, solved, {
      files: [flags.evoked, flags.montage, flags.forward, flags.cov].flatMap((path) =>
        path ? basename(path) : [],
      ),
      command: toCommand(process.argv.slice(2)),
    });
    await writeOutputs(flags.out, [
      ...localizationFiles(study.info, geometry, settings, solved),
      html,
    ]);
    warn(
      stcNotes(
        solved.map(({ estimate }) => estimate),
        geometry,
      ),
    );
  }
  const report = toReport(study.info, settings, solved);
  if (flags.json) process.stdout.write(toJson(report));
  else showResult(report, study.info, flags.notes ?? false);
}

export function addLocalize(program: Command): void {
  const command = program
    .command('localize')
    .description('find the sources of a recording, or of a simulated trial if none is given')
    .option(
      '--evoked <file>',
      'the recording: averages, epochs or continuous data, as FIF, CTF, EDF, BDF, BrainVision or EEGLAB',
    )
    .option(
      '--forward <file>',
      "the subject's forward solution (FIF); without it, a template head is fitted",
    )
    .option(
      '--cov <file>',
      'the noise covariance (FIF); without it, one is estimated from the time before the events',
    )
    .option(
      '--condition <name|index|all>',
      'which condition to solve: its name, its place counted from 0, or all (default: 0)',
    )
    .option('--out <folder>', 'write a report (HTML), JSON, CSV, STC, DIP and the QUBO there')
    .option('--samples <file>', "use an outside solver's samples of the QUBO that --out wrote")
    .option('--bem <file>', 'the conductor model (FIF) that makes the fields of a --mismatch trial')
    .option('--notes', 'also print the notes on routine steps')
    .option('--json', 'print JSON, and nothing else')
    .action(localize);
  addAveragingFlags(command);
  addSettingFlags(command);
}

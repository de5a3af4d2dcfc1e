/** A flag for each setting: `firstList` is `--first-list`. */
import { type Command, InvalidArgumentError, Option } from 'commander';
import * as v from 'valibot';
import {
  AVERAGING_FIELDS,
  type AveragingSettings,
  DEFAULT_AVERAGING,
} from '../shared/averaging.js';
import { flagOf } from '../shared/formats/command.js';
import {
  DEFAULT_SETTINGS,
  DEFAULT_STUDY,
  DEFAULT_TRIAL,
  SETTING_FIELDS,
  type Settings,
  type Some,
  STUDY_FIELDS,
  type StudySettings,
  TRIAL_FIELDS,
  type TrialOptions,
} from '../shared/settings.js';

export type Flags = Record<string, unknown>;
type Fields = Record<string, v.GenericSchema>;

const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const { seed: _seed, sources: TRUE_SOURCES, placed: _placed, ...SIMULATION_FIELDS } = TRIAL_FIELDS;
export const MONTAGE_HELP =
  'a file of electrode positions: .locs, .sfp, .elc, .bvef, electrodes.tsv or CSV';
const EVERYDAY = new Set(['method', 'sources', 'solver', 'seed', 'tmin', 'tmax']);

export function parserFor(schema: v.GenericSchema): (text: string) => unknown {
  return (text) => {
    const parsed = v.safeParse(schema, NUMBER.test(text) ? Number(text) : text);
    if (parsed.success) return parsed.output;
    throw new InvalidArgumentError(`It ${parsed.issues[0].message}.`);
  };
}

export function splitList(text: string): string[] {
  return text.split(',').flatMap((item) => item.trim() || []);
}

function optionFor(name: string, schema: v.GenericSchema, fallback: unknown): Option {
  const flag = flagOf(name);
  const meaning = v.getDescription(schema) ?? '';
  if (fallback === true) return new Option(`--no-${flag}`, `do not ${meaning}`);
  if (fallback === false) return new Option(`--${flag}`, meaning);
  if (Array.isArray(fallback)) return new Option(`--${flag} <names>`, meaning).argParser(splitList);
  const help = fallback === null ? meaning : `${meaning} (default: ${fallback})`;
  return new Option(`--${flag} <value>`, help).argParser(parserFor(schema));
}

function addFields(
  command: Command,
  fields: Fields,
  defaults: Flags,
  group: (name: string) => string,
  without: string[] = [],
): void {
  for (const [name, schema] of Object.entries(fields)) {
    if (!without.includes(name))
      command.addOption(optionFor(name, schema, defaults[name]).helpGroup(group(name)));
  }
}

export function addSettingFlags(command: Command, without: string[] = []): void {
  addFields(
    command,
    SETTING_FIELDS,
    DEFAULT_SETTINGS,
    (name) =>
      EVERYDAY.has(name)
        ? 'Options:'
        : "Method settings (the paper's methods have the paper's defaults):",
    without,
  );
  addFields(command, STUDY_FIELDS, DEFAULT_STUDY, () => 'Data:', without);
  addFields(command, SIMULATION_FIELDS, DEFAULT_TRIAL, () => 'Simulation:');
  command.addOption(
    new Option(
      '--true-sources <count>',
      'how many sources to simulate (default: as many as --sources)',
    )
      .argParser(parserFor(TRUE_SOURCES))
      .helpGroup('Simulation:'),
  );
}

/** `withChannels` adds the choice of channels, for a command that has no study's flags. */
export function addAveragingFlags(command: Command, withChannels = false): void {
  const group = (): string => 'Continuous data and epochs:';
  addFields(command, AVERAGING_FIELDS, DEFAULT_AVERAGING, group);
  command.addOption(new Option('--montage <file>', MONTAGE_HELP).helpGroup(group()));
  if (withChannels)
    addFields(command, STUDY_FIELDS, DEFAULT_STUDY, group, ['channels', 'rank', 'baseline']);
}

function valuesOf(fields: Fields, flags: Flags): Flags {
  return Object.fromEntries(
    Object.keys(fields).flatMap((name) => (flags[name] === undefined ? [] : [[name, flags[name]]])),
  );
}

export const settingsOf = (flags: Flags): Some<Settings> => valuesOf(SETTING_FIELDS, flags);
export const studySettingsOf = (flags: Flags): Some<StudySettings> => valuesOf(STUDY_FIELDS, flags);
export const averagingOf = (flags: Flags): Some<AveragingSettings> =>
  valuesOf(AVERAGING_FIELDS, flags);
export const hasSimulationFlags = (flags: Flags): boolean =>
  Object.keys(valuesOf({ ...SIMULATION_FIELDS, trueSources: TRUE_SOURCES }, flags)).length > 0;

export function simulationOf(flags: Flags): TrialOptions {
  const sources = flags.trueSources ?? flags.sources;
  return {
    ...valuesOf(SIMULATION_FIELDS, flags),
    sources: typeof sources === 'number' ? sources : undefined,
  };
}

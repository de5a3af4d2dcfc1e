/** An experiment's trials as CSV, and the line that says what made them. */
import type { TrialRecord } from '../experiments/records.js';
import type { Summary } from '../experiments/summary.js';
import { DEFAULT_SETTINGS, DEFAULT_TRIAL } from '../settings.js';
import { type Cell, toCsv } from './text.js';

/** The settings that differ from the defaults of the summary's version. */
export function changedSettings({ settings, conditions }: Summary): string {
  const {
    sources: _sources,
    nave: _nave,
    kind: _kind,
    ...simulation
  } = { kind: null, ...(conditions[0] ?? DEFAULT_TRIAL) };
  const defaults: Record<string, unknown> = {
    ...DEFAULT_TRIAL,
    ...DEFAULT_SETTINGS,
    sources: 'true',
  };
  const changed = Object.entries({ ...simulation, ...settings }).filter(
    ([name, value]) => value !== defaults[name],
  );
  return (
    changed
      .map(([name, value]) => `${name}=${JSON.stringify(value).replaceAll('"', '')}`)
      .join(' ') || 'defaults'
  );
}

export function provenance(summary: Summary): string {
  const { version, experiment, head, first_trial, trials, complete } = summary;
  const run = `trials ${first_trial} to ${first_trial + trials - 1}${complete ? '' : ' (unfinished)'}`;
  return `qubo-meg ${version} · ${experiment}${summary.reading === 'closest' ? ', closest reading (a guess)' : ''} · ${run} · head: ${head} · settings: ${changedSettings(summary)}`;
}

export function trialsCsv(summary: Summary, records: readonly TrialRecord[]): string {
  const header =
    'experiment,trial,seed,sources,nave,method,status,error_mm,hit10,hit20,found,coverage,in_region,true_indices,found_indices,elapsed_ms,message,version,head,settings,kind,count_probability';
  const made = [summary.version, summary.head, changedSettings(summary)];
  const rows = records.map((record): Cell[] => [
    summary.experiment,
    record.trial,
    record.seed,
    record.sources,
    record.nave,
    record.method,
    record.status,
    record.errorMm,
    record.hit10,
    record.hit20,
    record.foundIndices.length,
    record.coverage,
    record.inRegion,
    record.trueIndices.join(' '),
    record.foundIndices.join(' '),
    Number(record.elapsedMs.toFixed(2)),
    record.message,
    ...made,
    record.kind,
    record.countProbability,
  ]);
  return toCsv([header.split(','), ...rows]);
}

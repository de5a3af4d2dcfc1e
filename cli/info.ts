/** `qubo-meg info` */
import type { Command } from 'commander';
import { describeFile, isRecording, kindOf } from '../shared/files.js';
import { diagnosticOf, REPORT_SCHEMA } from '../shared/formats/report.js';
import { toJson } from '../shared/formats/text.js';
import { inMs } from '../shared/formats/units.js';
import { openRecording } from '../shared/recording.js';
import type { FileSummary, RecordingInfo } from '../shared/types.js';
import { sourceIfGiven, sourceOf } from './disk.js';
import { MONTAGE_HELP } from './flags.js';
import { ProgressBar, print, table, tell } from './terminal.js';

function recordingJson(info: RecordingInfo): object {
  const seconds = (sample: number): number => sample / info.sampleRate;
  return {
    format: info.format,
    kind: info.kind,
    sample_rate_hz: info.sampleRate,
    samples: info.samples,
    channels: info.channels.map(({ name, type, positionMm, isBad }) => ({
      name,
      type,
      position_mm: positionMm,
      bad: isBad,
    })),
    fiducials_mm: info.fiducialsMm,
    events: info.events,
    bad_spans_s: info.badSpans.map((span) => span.map(seconds)),
    conditions: info.conditions.map(({ name, nave, firstTime, samples }) => ({
      name,
      nave,
      first_time_s: firstTime,
      samples,
    })),
    warnings: info.warnings,
    diagnostics: info.diagnostics.map(diagnosticOf),
  };
}

function describeRecording({
  kind,
  channels,
  conditions,
  events,
  sampleRate,
  samples,
  badSpans,
}: RecordingInfo): string[] {
  const types = [...new Set(channels.map(({ type }) => type))];
  const counts = types.map((type) => `${channels.filter((it) => it.type === type).length} ${type}`);
  const bads = channels.flatMap(({ name, isBad }) => (isBad ? name : []));
  const electrodes = channels.filter(({ type }) => type === 'eeg');
  const placed = electrodes.filter(({ positionMm }) => positionMm).length;
  const facts = [
    `Channels: ${counts.join(', ')}, at ${Number(sampleRate.toFixed(2))} Hz`,
    kind === 'continuous'
      ? `Length: ${(samples / sampleRate).toFixed(1)} s, with ${badSpans.length} bad spans`
      : [],
    bads.length > 0 ? `Marked bad: ${bads.join(', ')}` : [],
    electrodes.length > 0 ? `Electrodes with a position: ${placed} of ${electrodes.length}` : [],
  ].flat();
  if (kind === 'continuous') {
    const rows = events.map(({ name, count }) => [name, `${count}`]);
    return [
      ...facts,
      '',
      ...(rows.length > 0 ? table([['event', 'count'], ...rows]) : ['There are no events.']),
    ];
  }
  const rows = conditions.map(({ name, nave, firstTime, samples: length, isPlusMinus }) => [
    isPlusMinus ? `${name} (plus-minus)` : name,
    `${nave}`,
    inMs(firstTime),
    inMs(firstTime + (length - 1) / sampleRate),
  ]);
  return [...facts, '', ...table([['condition', 'epochs', 'from (ms)', 'to (ms)'], ...rows])];
}

function describeOther(summary: FileSummary): string[] {
  if (summary.kind === 'forward')
    return [`${summary.sources} sources on ${summary.channels} channels`];
  if (summary.kind === 'covariance') return [`${summary.channels} channels`];
  return summary.kind === 'montage'
    ? [`${summary.electrodes.length} electrodes: ${summary.electrodes.join(', ')}`]
    : [];
}

async function info(path: string, flags: { montage?: string; json?: boolean }): Promise<void> {
  const recording = await sourceOf(path);
  const summary = await describeFile(recording);
  const montage = await sourceIfGiven(flags.montage);
  const bar = new ProgressBar();
  const details = isRecording(summary)
    ? (await bar.during(() => openRecording({ recording, montage, onProgress: bar.update }))).info
    : undefined;
  if (flags.json) {
    process.stdout.write(
      toJson({ schema: REPORT_SCHEMA, ...(details ? recordingJson(details) : summary) }),
    );
    return;
  }
  tell(details?.diagnostics ?? [], true);
  print(
    `${path} is ${kindOf(summary)}${details ? ` (${summary.format})` : ''}.`,
    ...(details ? describeRecording(details) : describeOther(summary)),
  );
}

export function addInfo(program: Command): void {
  program
    .command('info')
    .description('say what a file holds: its channels, its length, and its events or conditions')
    .argument('<file>', 'a recording, or any other file that qubo-meg reads')
    .option('--montage <file>', MONTAGE_HELP)
    .option('--json', 'print JSON, and nothing else')
    .action(info);
}

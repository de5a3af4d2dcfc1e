/** A localization as a table, for people. */
import {
  describeAlternatives,
  describeFit,
  describeRegistration,
} from '../shared/formats/findings.js';
import {
  diagnosticsFor,
  type Report,
  type ReportedDiagnostic,
  type ReportedResult,
} from '../shared/formats/report.js';
import { inMs, inTenths } from '../shared/formats/units.js';
import type { StudyInfo } from '../shared/types.js';
import { epochTable } from './average.js';
import { print, table, tell } from './terminal.js';

function describe(result: ReportedResult, diagnostics: ReportedDiagnostic[]): string[] {
  const [from, to] = result.window_s.map(inMs);
  const hasRegions = result.sources.some((source) => source.radius_mm !== undefined);
  const tenths = (values: (number | undefined)[]): string[] =>
    values.flatMap((value) => (value === undefined ? [] : inTenths(value)));
  const rows = [
    [
      '',
      'index',
      'x (mm)',
      'y (mm)',
      'z (mm)',
      'peak (nAm)',
      'at (ms)',
      ...(hasRegions ? ['95% radius (mm)'] : []),
    ],
    ...result.sources.map((source) => [
      'found',
      `${source.index}`,
      ...tenths([...source.position_mm, source.peak_nam]),
      inMs(source.peak_s ?? 0),
      ...tenths([source.radius_mm]),
    ]),
    ...(result.truth ?? []).map((source) => [
      'true',
      `${source.index}`,
      ...tenths(source.position_mm),
    ]),
  ];
  const facts = [
    result.error_mm === undefined ? [] : `Error: ${result.error_mm.toFixed(1)} mm.`,
    `Solved in ${result.elapsed_ms.toFixed(0)} ms.`,
  ];
  const counts = result.count_probabilities?.map(
    (probability, count) => `${count}: ${(100 * probability).toFixed(0)}%`,
  );
  return [
    `${result.condition}: ${result.method}, ${from} to ${to} ms, head coordinates`,
    ...table(rows),
    ...result.sources.map((source, i) =>
      `  Source ${i + 1}: ${source.region}, MNI ${tenths(source.mni_mm ?? []).join(', ')} mm. ${describeAlternatives(source)}`.trimEnd(),
    ),
    ...diagnostics.flatMap(({ code, message }) => (code === 'count-differs' ? `  ${message}` : [])),
    ...(diagnostics.some(({ severity }) => severity === 'doubt')
      ? ['  Do not rely on this result: there is a doubt about it.']
      : []),
    `  ${describeFit(result)}`,
    `  ${facts.flat().join(' ')}`,
    ...(counts ? [`  Number of sources: ${counts.join(', ')}`] : []),
  ];
}

export function showResult(report: Report, info: StudyInfo, withNotes: boolean): void {
  tell(report.diagnostics?.filter(({ code }) => code !== 'count-differs') ?? [], withNotes);
  if (info.averaging) print(...epochTable(info.averaging), '');
  print(
    `${info.channels.length} channels of rank ${info.rank.meg + info.rank.eeg}, ${info.sources} possible sources`,
    describeRegistration(report),
  );
  for (const [place, result] of report.results.entries())
    print('', ...describe(result, diagnosticsFor(report, place)));
}

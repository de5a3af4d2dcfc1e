/** A localization as one HTML file, for people who have no other tool. */
import { SEVERITY_LABELS } from '../diagnostics.js';
import { brainViews } from '../figures/brain-views.js';
import { lineChart } from '../figures/line-chart.js';
import { sourceColour } from '../figures/palette.js';
import { sensorGroups } from '../sensors.js';
import { methodOf, type Settings } from '../settings.js';
import type { Study } from '../study.js';
import type { StudyInfo } from '../types.js';
import type { Exported } from './bundle.js';
import { referencesOf } from './citations.js';
import { describeAlternatives, describeFit, describeRegistration, headline } from './findings.js';
import { htmlPage, htmlTable, Markup, markup } from './markup.js';
import { methodsText } from './methods-text.js';
import { diagnosticsFor, type Report, type ReportedResult, toReport } from './report.js';
import type { OutputFile } from './text.js';
import { inMs, inPercent, inTenths, inWhole, plural } from './units.js';

export interface Provenance {
  /** The names of the files that were read. */
  files: string[];
  /** The command that repeats the result. */
  command: string;
}

/** Each picture takes about half a megabyte, so further conditions get their tables alone. */
const MOST_PICTURED = 12;

function sourceTable({ sources }: ReportedResult): Markup {
  return htmlTable(
    ['Source', 'Region', 'MNI (mm)', 'Head (mm)', 'Peak (nAm)', 'At (ms)', '95% radius (mm)'],
    sources.map((source, i) => [
      i + 1,
      markup`${source.region}<div class="note">${describeAlternatives(source)}</div>`,
      source.mni_mm?.map(inWhole).join(', '),
      source.position_mm.map(inWhole).join(', '),
      inTenths(source.peak_nam),
      inMs(source.peak_s ?? 0),
      source.radius_mm !== undefined && inTenths(source.radius_mm),
    ]),
  );
}

function charts(study: Study, settings: Settings, { estimate, index, data }: Exported): Markup[] {
  const { measured } = study.fields(data ?? index, estimate, settings);
  const samples = measured.length / study.info.channels.length;
  const courses = estimate.sources.map(({ momentNam }, i) => ({
    values: momentNam,
    colour: sourceColour(i),
  }));
  return [
    ...(courses.length > 0 ? [lineChart("The sources' moments (nAm)", courses, estimate)] : []),
    ...sensorGroups(study.info.channels).map(({ name, unit, factor, rows }) =>
      lineChart(
        `The measured response: ${name} (${unit})`,
        rows.map((row) => ({
          values: measured.subarray(row * samples, (row + 1) * samples).map((it) => it * factor),
        })),
        estimate,
      ),
    ),
  ];
}

function resultSection(report: Report, place: number, figures: Markup[]): Markup {
  const result = report.results[place] as ReportedResult;
  const diagnostics = diagnosticsFor(report, place);
  const odds = result.count_probabilities?.flatMap((share, count) =>
    share >= 0.005 ? `${count} (${inPercent(share)})` : [],
  );
  return markup`<h2>${result.condition}, ${result.window_s.map(inMs).join(' to ')} ms</h2>
<p class="lead">${headline(result, diagnostics)}</p>
${diagnostics.map(
  ({ severity, message }) =>
    severity !== 'note' &&
    markup`<p class="${severity}"><b>${SEVERITY_LABELS[severity]}.</b> ${message}</p>`,
)}
${result.sources.length > 0 && sourceTable(result)}
<p>${describeFit(result)} ${odds && `Number of sources: ${odds.join(', ')}.`}</p>
${figures.map((figure) => markup`<figure>${figure}</figure>`)}`;
}

function dataSection(info: StudyInfo, files: string[]): Markup {
  const facts = [
    ['Files', files.join(', ') || 'none: the trial is simulated'],
    [
      'Channels',
      sensorGroups(info.channels)
        .map(({ rows, name }) => `${rows.length} ${name}`)
        .join(', '),
    ],
    ['Left out', info.dropped.map(({ name, reason }) => `${name} (${reason})`).join(', ')],
    ['Projectors', info.projectors.join(', ')],
    [
      'Conditions',
      info.conditions.map(({ name, nave }) => `${name} (${plural(nave, 'epoch')})`).join(', '),
    ],
  ];
  return markup`<h2>The data</h2><ul>${facts.map(([name, value]) => markup`<li><b>${name}:</b> ${value || 'none'}</li>`)}</ul>`;
}

export async function htmlReport(
  study: Study,
  settings: Settings,
  solved: Exported[],
  { files, command }: Provenance,
): Promise<OutputFile> {
  const report = toReport(study.info, settings, solved);
  const sections: Markup[] = [];
  for (const [place, one] of solved.entries()) {
    const figures =
      place < MOST_PICTURED
        ? [new Markup(await brainViews(report, place, 2)), ...charts(study, settings, one)]
        : [];
    sections.push(resultSection(report, place, figures));
  }
  const notes = report.diagnostics?.filter(({ severity }) => severity === 'note') ?? [];
  const methods = methodsText(study.info, settings);
  const body = markup`${sections}
${dataSection(study.info, files)}
<h2>What was done</h2>
<ul>${[...notes.map(({ message }) => message), describeRegistration(report)].map((text) => markup`<li>${text}</li>`)}</ul>
<h2>Methods</h2><p>${methods}</p>
<ul class="note">${referencesOf(methods).map((work) => markup`<li>${work}</li>`)}</ul>
<h2>To repeat it</h2><pre>${command}</pre>`;
  const title = `Sources of ${files[0] ?? 'a simulated trial'}, by ${methodOf(settings.method).label}`;
  return { name: 'report.html', contents: htmlPage(title, body) };
}

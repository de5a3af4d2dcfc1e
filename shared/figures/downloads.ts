/** All the files of an experiment: what `--out` writes, and what the page offers. */
import type { TrialRecord } from '../experiments/records.js';
import type { Summary } from '../experiments/summary.js';
import { provenance, trialsCsv } from '../formats/experiment.js';
import { experimentReport } from '../formats/experiment-report.js';
import { type OutputFile, toJson } from '../formats/text.js';
import { figuresOf } from './figures.js';
import type { Figure } from './frame.js';
import { standaloneSvg, svgText } from './standalone.js';

const FILE_WIDTH = 760;

export function figureFile(
  { id, title, key, draw }: Figure,
  summary: Summary,
  document: Document,
): OutputFile {
  const svg = standaloneSvg(draw({ document, width: FILE_WIDTH }), title, [
    key,
    provenance(summary),
  ]);
  return { name: `${summary.experiment}-${id}.svg`, contents: svgText(svg) };
}

export function experimentFiles(
  summary: Summary,
  records: readonly TrialRecord[],
  document: Document,
): OutputFile[] {
  const stem = summary.experiment;
  return [
    { name: `${stem}-trials.csv`, contents: trialsCsv(summary, records) },
    { name: `${stem}-summary.json`, contents: toJson(summary) },
    { name: `${stem}-report.html`, contents: experimentReport([{ summary, records }], document) },
    ...figuresOf(summary, records).map((figure) => figureFile(figure, summary, document)),
  ];
}

/** All the files of an experiment: what `--out` writes, and what the page offers. */
import type { TrialRecord } from '../experiments/records.js';
import type { Summary } from '../experiments/summary.js';
import { provenance, trialsCsv } from '../formats/experiment.js';
import { type OutputFile, toJson } from '../formats/text.js';
import { figuresOf } from './figures.js';
import { standaloneSvg, svgText } from './standalone.js';

const FILE_WIDTH = 760;

export function experimentFiles(summary: Summary, records: readonly TrialRecord[], document: Document): OutputFile[] {
  const stem = summary.experiment;
  return [
    { name: `${stem}-trials.csv`, contents: trialsCsv(summary, records) },
    { name: `${stem}-summary.json`, contents: toJson(summary) },
    ...figuresOf(summary, records).map(({ id, title, key, draw }) => ({
      name: `${stem}-${id}.svg`,
      contents: svgText(standaloneSvg(draw({ document, width: FILE_WIDTH }), title, [key, provenance(summary)])),
    })),
  ];
}

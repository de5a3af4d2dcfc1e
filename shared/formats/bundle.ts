/** All the files of a localization: what `--out` writes, and what the page offers. */
import type { Settings } from '../settings.js';
import type { Data } from '../study.js';
import type { Geometry, Qubo, StudyInfo } from '../types.js';
import { transFiles } from './mri.js';
import { toCoo, toDimodJson, variablesCsv } from './qubo.js';
import { type Solved, toReport } from './report.js';
import { sourcesCsv, timeCoursesCsv, toDip } from './sources.js';
import { canFill, stcFiles, stcNotes } from './stc.js';
import { fileNamePart, type OutputFile, toJson } from './text.js';

export interface Exported extends Solved {
  /** The condition's index, which keeps the files of equal names apart. */
  index: number;
  /** What was solved, if it is not that condition of the study. */
  data?: Data | undefined;
  qubo?: Qubo | undefined;
}

function filesOf(
  { estimate, index, qubo }: Exported,
  geometry: Geometry,
  isFilled: boolean,
): OutputFile[] {
  const stem = `${index}-${fileNamePart(estimate.condition)}`;
  const files: OutputFile[] = [];
  if (estimate.sources.length > 0) {
    files.push(
      { name: `${stem}-time-courses.csv`, contents: timeCoursesCsv(estimate) },
      { name: `${stem}.dip`, contents: toDip(estimate) },
      ...stcFiles(stem, estimate, geometry, isFilled),
    );
  }
  if (qubo) {
    files.push(
      { name: `${stem}-qubo.json`, contents: toDimodJson(qubo, geometry) },
      { name: `${stem}-qubo.coo`, contents: toCoo(qubo) },
      { name: `${stem}-qubo-variables.csv`, contents: variablesCsv(qubo, geometry) },
    );
  }
  return files;
}

export function localizationFiles(
  info: StudyInfo,
  geometry: Geometry,
  settings: Settings,
  solved: Exported[],
): OutputFile[] {
  const estimates = solved.map(({ estimate }) => estimate);
  const isFilled = canFill(estimates, geometry);
  const notes = stcNotes(estimates, geometry);
  const report = {
    ...toReport(info, settings, solved, geometry),
    ...(notes.length > 0 && { stc_notes: notes }),
  };
  return [
    { name: 'result.json', contents: toJson(report) },
    { name: 'sources.csv', contents: sourcesCsv(estimates) },
    ...transFiles(geometry),
    ...solved.flatMap((one) => filesOf(one, geometry, isFilled)),
  ];
}

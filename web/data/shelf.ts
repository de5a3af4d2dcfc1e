/** The files that were dropped, what each turned out to be, and which are chosen. */
import { computed, signal } from '@preact/signals';
import { messageOf, naming } from '../../shared/errors.js';
import { isRecording } from '../../shared/files.js';
import { readSamples, type Samples } from '../../shared/formats/qubo.js';
import { isReport, type Report, readReport } from '../../shared/formats/report.js';
import { looksLikeJson, parseJson } from '../../shared/formats/text.js';
import type { FileSummary, InputFile } from '../../shared/types.js';
import type { LabInputs } from '../../shared/workers/lab.js';
import { LabWorker } from '../../shared/workers/lab-worker.js';
import { readBrowserFile } from './read-file.js';

export type Role = 'recording' | 'forward' | 'covariance';

export interface Entry {
  file: InputFile;
  summary: FileSummary;
  /** Left on the shelf, but not to be used. */
  isSetAside?: boolean;
}

/** Oldest first. The newest file of each role is the one in use. */
export const entries = signal<Entry[]>([]);
export const problems = signal<string[]>([]);
export const reading = signal<string | null>(null);
export const openedReport = signal<{ name: string; report: Report } | null>(null);
export const outsideSamples = signal<{ name: string; samples: Samples } | null>(null);

export function roleOf({ file, summary }: Entry): Role | 'part' | null {
  if (!isRecording(summary))
    return summary.kind === 'forward' || summary.kind === 'covariance' ? summary.kind : null;
  const isPart = entries.value.some(
    (other) =>
      other.file !== file && isRecording(other.summary) && other.summary.nextPart === file.name,
  );
  return isPart ? 'part' : 'recording';
}

const fileFor = (role: Role) =>
  computed(
    () => entries.value.findLast((entry) => roleOf(entry) === role && !entry.isSetAside)?.file,
  );
const [recording, forward, covariance] = [
  fileFor('recording'),
  fileFor('forward'),
  fileFor('covariance'),
];
const partEntries = (all: Entry[]): Entry[] => all.filter((entry) => roleOf(entry) === 'part');
const partCount = computed(() => partEntries(entries.value).length);

export const chosenFiles = computed<LabInputs>(() => ({
  recording: recording.value,
  forward: forward.value,
  covariance: covariance.value,
  parts: partCount.value > 0 ? partEntries(entries.peek()).map((entry) => entry.file) : [],
}));

export function setInUse(entry: Entry, isInUse: boolean): void {
  const role = roleOf(entry);
  entries.value = entries.value.map((other) =>
    roleOf(other) === role ? { ...other, isSetAside: !(isInUse && other === entry) } : other,
  );
}

export function remove(entry: Entry): void {
  entries.value = entries.value.filter((other) => other !== entry);
}

function openJson({ name, bytes }: InputFile): void {
  try {
    const json = parseJson(bytes);
    if (isReport(json)) openedReport.value = { name, report: readReport(json) };
    else outsideSamples.value = { name, samples: readSamples(json) };
  } catch (error) {
    throw naming(name, error);
  }
}

/** A bad file is reported and left out. Nothing that was loaded before is touched. */
export async function addFiles(files: File[]): Promise<void> {
  const reader = new LabWorker();
  const added: Entry[] = [];
  problems.value = [];
  for (const dropped of files) {
    reading.value = dropped.name;
    try {
      const file = await readBrowserFile(dropped);
      if (looksLikeJson(file.bytes)) openJson(file);
      else added.push({ file, summary: await reader.describeFile(file) });
    } catch (error) {
      problems.value = [...problems.value, messageOf(error)];
    }
  }
  reader.stop();
  reading.value = null;
  if (added.length === 0) return;
  if (added.some(({ summary }) => isRecording(summary))) openedReport.value = null;
  const isSame = (a: InputFile, b: InputFile): boolean =>
    a.name === b.name && a.bytes.length === b.bytes.length;
  entries.value = [
    ...entries.value.filter((old) => !added.some(({ file }) => isSame(file, old.file))),
    ...added,
  ];
}

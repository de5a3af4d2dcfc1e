/** What each dropped file is, and which files belong together. */
import { InputError, isError, messageOf } from '../../shared/errors.js';
import { isRecording } from '../../shared/files.js';
import type { FileSummary } from '../../shared/types.js';
import type { LabWorker } from '../../shared/workers/lab-worker.js';
import type { Dropped } from './dropped.js';
import { type MriFormat, mriFormatOf } from './mri-file.js';

export type Role = 'recording' | 'forward' | 'covariance' | 'montage' | 'mri';

export interface Entry {
  file: Dropped;
  summary?: FileSummary;
  /** Why there is no summary. Such a file is kept, since it may be another's companion. */
  refusal?: { message: string; code: InputError['code'] };
  /** The files that it was read with. */
  companions: Dropped[];
  mriFormat?: MriFormat;
  /** Left on the shelf, but not to be used. */
  isSetAside?: boolean;
}

export const isSameFile = (a: Dropped, b: Dropped): boolean =>
  a.name === b.name && a.folder === b.folder;

export const holdsRecording = ({ summary }: Entry): boolean =>
  summary !== undefined && isRecording(summary);

async function describeWith(reader: LabWorker, file: Dropped, beside: Dropped[]): Promise<Entry> {
  try {
    const summary = await reader.describeFile(file, beside);
    const companions = summary.companions.flatMap(
      (name) => beside.findLast((it) => it.name === name) ?? [],
    );
    return { file, summary, companions };
  } catch (error) {
    const code = isError(error, InputError) ? (error as InputError).code : undefined;
    return { file, refusal: { message: messageOf(error), code }, companions: [] };
  }
}

/** With the files of its own folder. Only one that it cannot do without may come by itself. */
export async function describe(reader: LabWorker, file: Dropped, all: Dropped[]): Promise<Entry> {
  const mriFormat = await mriFormatOf(file.blob);
  if (mriFormat) return { file, mriFormat, companions: [] };
  const within = (folder: string) => all.filter((it) => it.folder === folder && it !== file);
  const entry = await describeWith(reader, file, within(file.folder));
  return entry.refusal?.code === 'missing-file' && file.folder !== ''
    ? describeWith(reader, file, [...within(''), ...within(file.folder)])
    : entry;
}

/** The further parts of a split recording, and the name of the first that is not there. */
function partsOf(entry: Entry, all: Entry[]): { parts: Dropped[]; missing?: string } {
  const parts: Dropped[] = [];
  for (let { summary } = entry; summary && isRecording(summary) && summary.nextPart !== null; ) {
    const name = summary.nextPart;
    const named = all.filter((it) => it.file.name === name && holdsRecording(it));
    const next =
      named.find(({ file }) => file.folder === entry.file.folder) ??
      named.find(({ file }) => file.folder === '');
    if (!next) return { parts, missing: name };
    if (next === entry || parts.includes(next.file)) break;
    parts.push(next.file);
    summary = next.summary;
  }
  return { parts };
}

/** A file that stands on its own in the list. */
export interface Item extends Entry {
  role: Role | null;
  /** Says which file is still needed. */
  lack: string | null;
}

function itemOf(entry: Entry, all: Entry[]): Item {
  const { summary, refusal, file } = entry;
  if (entry.mriFormat) return { ...entry, role: 'mri', lack: null };
  if (refusal?.code === 'missing-file') {
    const lack = refusal.message.replace(`${file.name}: `, '').replace(/\. Put .*$/, '.');
    return { ...entry, role: null, lack };
  }
  if (!summary || !isRecording(summary)) {
    const role = (['forward', 'covariance', 'montage'] as const).find((it) => it === summary?.kind);
    return { ...entry, role: role ?? null, lack: null };
  }
  const { parts, missing } = partsOf(entry, all);
  return {
    ...entry,
    companions: [...entry.companions, ...parts],
    role: missing ? null : 'recording',
    lack: missing ? `The recording continues in ${missing}, and that file is missing.` : null,
  };
}

/** Companions and parts go under their recordings. */
export function itemsOf(all: Entry[]): Item[] {
  const items = all.map((entry) => itemOf(entry, all));
  const claimed = new Set(items.filter(holdsRecording).flatMap(({ companions }) => companions));
  return items.filter(({ file }) => !claimed.has(file));
}

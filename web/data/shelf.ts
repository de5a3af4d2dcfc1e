/** The files that were dropped, what each turned out to be, and which are chosen. */
import { batch, computed, signal } from '@preact/signals';
import { messageOf, naming } from '../../shared/errors.js';
import { isReport, type Report, readReport } from '../../shared/formats/report.js';
import { readSamples, type Samples } from '../../shared/formats/samples.js';
import { looksLikeJson, parseJson } from '../../shared/formats/text.js';
import type { LabInputs } from '../../shared/workers/lab.js';
import { LabWorker } from '../../shared/workers/lab-worker.js';
import { type Dropped, MOST_FILES } from '../files/dropped.js';
import {
  describe,
  type Entry,
  holdsRecording,
  type Item,
  isSameFile,
  itemsOf,
  type Role,
} from '../files/entries.js';
import { readBrowserFile } from '../files/read-file.js';

export interface OutsideSamples {
  name: string;
  samples: Samples;
}

/** Oldest first. The newest file of each role is the one in use. */
const entries = signal<Entry[]>([]);
export const problems = signal<string[]>([]);
export const reading = signal<string | null>(null);
export const openedReport = signal<{ name: string; report: Report } | null>(null);
export const outsideSamples = signal<OutsideSamples | null>(null);

const isFaulty = ({ refusal }: Entry): boolean => refusal !== undefined && !refusal.code;

export const items = computed(() => itemsOf(entries.value).filter((item) => !isFaulty(item)));

export const itemInUse = (role: Role): Item | undefined =>
  items.value.findLast((item) => item.role === role && !item.isSetAside);

const fileFor = (role: Role) => computed(() => itemInUse(role)?.file);
const [recording, forward, covariance, montage] = [
  fileFor('recording'),
  fileFor('forward'),
  fileFor('covariance'),
  fileFor('montage'),
];
/** The same list for as long as it holds the same files, so that nothing is computed again. */
let lastCompanions: Dropped[] = [];
const companions = computed(() => {
  const now = itemInUse('recording')?.companions ?? [];
  if (now.length !== lastCompanions.length || now.some((file, i) => file !== lastCompanions[i]))
    lastCompanions = now;
  return lastCompanions;
});

export const chosenFiles = computed<LabInputs>(() => ({
  recording: recording.value,
  companions: companions.value,
  forward: forward.value,
  covariance: covariance.value,
  montage: montage.value,
}));

/** The forward solution, covariance, positions and MRI that each recording was last used with. */
const helpersOf = new WeakMap<Dropped, Dropped[]>();
let lastRecording: Dropped | undefined;

/** Another recording may be another person's, so it gets only what came with it, or was its own. */
function putOnShelf(next: Entry[]): void {
  const helpers = (): Item[] => items.value.filter(({ role }) => role && role !== 'recording');
  const inUse = helpers().flatMap((item) =>
    item.role && itemInUse(item.role) === item ? item.file : [],
  );
  // Those that an earlier file of their role hides would otherwise come forward.
  const waiting = recording.value ? helpers().map(({ file }) => file) : [];
  if (recording.value) helpersOf.set(recording.value, inUse);
  batch(() => {
    entries.value = next;
    const [before, now] = [lastRecording, recording.value];
    lastRecording = now ?? before;
    if (!before || !now || isSameFile(before, now)) return;
    const own = helpersOf.get(now);
    const former = [...(helpersOf.get(before) ?? []), ...waiting];
    const isAside = ({ file, isSetAside = false }: Entry): boolean =>
      own ? !own.includes(file) : isSetAside || former.includes(file);
    const files = helpers().map(({ file }) => file);
    entries.value = next.map((it) =>
      files.includes(it.file) ? { ...it, isSetAside: isAside(it) } : it,
    );
  });
}

export function setInUse({ file, role }: Item, isInUse: boolean): void {
  const rivals = items.value.flatMap((item) => (item.role === role ? item.file : []));
  putOnShelf(
    entries.value.map((entry) =>
      rivals.includes(entry.file)
        ? { ...entry, isSetAside: !(isInUse && entry.file === file) }
        : entry,
    ),
  );
}

/** With their companions, unless another recording needs those too. */
export function remove(...gone: Item[]): void {
  const filesOf = (some: Item[]) => some.flatMap(({ file, companions }) => [file, ...companions]);
  const needed = new Set(filesOf(items.value.filter((item) => !gone.includes(item))));
  putOnShelf(entries.value.filter(({ file }) => needed.has(file)));
}

/** JSON inside a folder is the sidecar of some recording. */
async function openIfJson({ name, blob, folder }: Dropped): Promise<boolean> {
  const start = await blob
    .slice(0, 256)
    .arrayBuffer()
    .catch(() => new ArrayBuffer(0));
  const first = new Uint8Array(start);
  // Bare samples may begin with a bracket by chance, but have control codes among them.
  const isText = first.every((byte) => byte > 31 || [0, 9, 10, 13].includes(byte));
  if (folder !== '' || !isText || !looksLikeJson(first)) return false;
  const { bytes } = await readBrowserFile(blob);
  try {
    const json = parseJson(bytes);
    if (isReport(json)) openedReport.value = { name, report: readReport(json) };
    else outsideSamples.value = { name, samples: readSamples(json) };
    return true;
  } catch (error) {
    throw naming(name, error);
  }
}

async function describeNew(
  reader: LabWorker,
  files: Dropped[],
  faults: Map<Dropped, string>,
): Promise<Entry[]> {
  const all = [...entries.value.map(({ file }) => file), ...files];
  const added: Entry[] = [];
  for (const file of files) {
    reading.value = file.name;
    try {
      if (await openIfJson(file)) continue;
      const entry = await describe(reader, file, all);
      // A CTF dataset may hold a digitiser's file, though it has no EEG.
      added.push({ ...entry, isSetAside: !holdsRecording(entry) && /\.ds$/i.test(file.folder) });
    } catch (error) {
      faults.set(file, messageOf(error));
    }
  }
  return added;
}

/** Older recordings are read again, since a new file may be one of theirs. */
async function describeAgain(reader: LabWorker, added: Entry[]): Promise<Entry[]> {
  const all = [...entries.value, ...added].map(({ file }) => file);
  const again: Entry[] = [];
  for (const old of entries.value) {
    const isWaiting = old.refusal?.code === 'missing-file';
    const mayGain = added.some(
      ({ file }) =>
        file.folder === old.file.folder || old.companions.some((it) => isSameFile(it, file)),
    );
    const isReplaced = added.some(({ file }) => isSameFile(file, old.file));
    if (!isReplaced && (isWaiting || (holdsRecording(old) && mayGain)))
      again.push(await describe(reader, old.file, all));
  }
  return again;
}

function shelve(added: Entry[], again: Entry[], faults: Map<Dropped, string>): void {
  const wasWaiting = items.value.flatMap(({ file, lack }) => (lack ? file : []));
  const kept = entries.value
    .filter(
      (old) =>
        !added.some((it) => isSameFile(it.file, old.file) && (!isFaulty(it) || !old.summary)),
    )
    .map((old) => {
      const now = again.find(({ file }) => file === old.file);
      return now ? { ...now, isSetAside: old.isSetAside ?? false } : old;
    });
  const all = itemsOf([...kept, ...added]);
  for (const item of all.filter(isFaulty)) {
    const isNews = [...added, ...again].some(({ file }) => file === item.file);
    const isEmptyInFolder = item.file.folder !== '' && item.file.blob.size === 0;
    if (isNews && !isEmptyInFolder) faults.set(item.file, item.refusal?.message ?? '');
  }
  // A recording that has just become whole counts as new.
  const isCompleted = ({ file }: Entry): boolean =>
    wasWaiting.includes(file) && all.some((item) => item.file === file && item.role !== null);
  const newest = [...kept.filter(isCompleted), ...added];
  if (newest.some(holdsRecording)) openedReport.value = null;
  putOnShelf([...kept.filter((entry) => !isCompleted(entry)), ...newest]);
}

async function take(files: Dropped[]): Promise<void> {
  if (files.length > MOST_FILES) {
    problems.value = [`These are over ${MOST_FILES} files. Choose the folder of one recording.`];
    return;
  }
  problems.value = [];
  const reader = new LabWorker();
  const faults = new Map<Dropped, string>();
  const added = await describeNew(reader, files, faults);
  const again = await describeAgain(reader, added);
  reader.stop();
  batch(() => {
    shelve(added, again, faults);
    const order = [...new Set([...files, ...faults.keys()])];
    problems.value = order.flatMap((file) => faults.get(file) ?? []);
    reading.value = null;
  });
}

let lastDrop = Promise.resolve();

/** A bad file is reported and left out. Drops are taken in turn, so that each sees the one before. */
export function addFiles(files: Dropped[] | Promise<Dropped[]>): Promise<void> {
  lastDrop = Promise.allSettled([files, lastDrop]).then(([arrived]) => {
    if (arrived.status === 'fulfilled') return take(arrived.value);
    problems.value = [
      'That folder cannot be read. Choose it with the button, or choose its files.',
    ];
  });
  return lastDrop;
}

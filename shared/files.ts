/** Reads users' files into a core, which recognises them by their content. */
import { checkFileSize, gunzip } from './core/gunzip.js';
import { type Core, startCore } from './core/module.js';
import {
  baseName,
  onDisk,
  type Ranges,
  rangesOf,
  readRange,
  surroundingsOf,
} from './core/ranges.js';
import { InputError, naming } from './errors.js';
import type { FileSource, FileSummary, RecordingKind } from './types.js';

const MAX_PARTS = 100;
/** The file that stands for a folder: CTF's header, or the samples of EGI's. */
export const FOLDER_HEADER = /^[^.].*\.res4$|^signal1\.bin$/i;

export interface RecordingFiles {
  /** Averages, epochs or continuous data. Of several files, the header; of CTF, the folder or its .res4. */
  recording?: FileSource | undefined;
  /** Its other files and further parts. Those beside a `path` are found without being given. */
  companions?: FileSource[] | undefined;
  /** Finds a further part of a split recording, by the name that the part before it gives. */
  findPart?: ((name: string) => Promise<FileSource | undefined>) | undefined;
  /** Electrode positions, in place of the recording's own. */
  montage?: FileSource | undefined;
}

/** Plain files only, since reading a pipe or a device could wait for ever. */
function filesIn(folder: string): { name: string; path: string }[] {
  const { join } = process.getBuiltinModule('node:path');
  const fs = process.getBuiltinModule('node:fs');
  const isFile = (path: string): boolean => fs.existsSync(path) && fs.statSync(path).isFile();
  try {
    return fs
      .readdirSync(folder)
      .map((name) => ({ name, path: join(folder, name) }))
      .filter(({ path }) => isFile(path));
  } catch {
    return [];
  }
}

/** On disk, a folder gives its header, and a file has the others of its folder beside it. */
function withNeighbours(file: FileSource): [FileSource, FileSource[]] {
  rangesOf(file);
  if (!('path' in file)) return [file, []];
  const isFolder = onDisk((fs) => fs.statSync(file.path).isDirectory());
  const beside = filesIn(
    isFolder ? file.path : process.getBuiltinModule('node:path').dirname(file.path),
  );
  const header = isFolder ? beside.find(({ name }) => FOLDER_HEADER.test(name)) : file;
  if (header) return [header, beside];
  throw new InputError(
    'This is a folder, and no CTF dataset. Give the file in it that holds the recording.',
  );
}

async function unzipped(ranges: Ranges): Promise<Ranges> {
  if (readRange(ranges, 2).join() !== `${[0x1f, 0x8b]}`) return ranges;
  checkFileSize(ranges.size);
  return rangesOf({
    name: ranges.name.replace(/\.gz$/i, ''),
    bytes: await gunzip(readRange(ranges, ranges.size)),
  });
}

interface Shelved {
  place: number;
  summary: FileSummary;
  beside: FileSource[];
}

/** Reads files into a core, each once, and remembers their places there. */
export class Reader {
  readonly #core: Core;
  #count = 0;

  constructor(core: Core) {
    this.#core = core;
  }

  async read(file: FileSource, given: FileSource[] = []): Promise<Shelved> {
    try {
      const [header, neighbours] = withNeighbours(file);
      const beside = [...neighbours, ...given];
      const used = new Set<string>();
      const summary = this.#core.call('readFile', {
        file: await unzipped(rangesOf(header)),
        around: surroundingsOf(beside, (name) => used.add(name)),
      });
      return { place: this.#count++, summary: { ...summary, companions: [...used] }, beside };
    } catch (error) {
      throw naming(file?.name, error);
    }
  }

  async readKind(
    file: FileSource | undefined,
    kind: FileSummary['kind'],
    wanted: string,
  ): Promise<number | undefined> {
    return file && (await this.#readAs(file, wanted, (summary) => summary.kind === kind)).place;
  }

  /** With all its parts, and its electrodes placed. It is then the core's recording. */
  async readRecording(
    file: FileSource,
    { companions, findPart, montage }: RecordingFiles,
    template: object,
  ): Promise<number> {
    const first = await this.#readAs(file, 'a recording', isRecording, companions);
    const seen = new Set([baseName(file.name)]);
    for (let { summary } = first; isRecording(summary) && summary.nextPart !== null; ) {
      const name = summary.nextPart;
      if (seen.has(name) || seen.size > MAX_PARTS) {
        throw new InputError(
          `${file.name}: The parts of this split recording never end. Save it again.`,
        );
      }
      seen.add(name);
      const next =
        first.beside.findLast((it) => baseName(it.name) === name) ?? (await findPart?.(name));
      if (!next) {
        throw new InputError(
          `${file.name}: The recording continues in ${name}, which is missing. Put that file beside it.`,
          'missing-file',
        );
      }
      const part = await this.#readAs(next, 'a part of a recording', isRecording);
      this.#call('appendPart', { whole: first.place, part: part.place }, next.name);
      summary = part.summary;
    }
    const positions = await this.readKind(montage, 'montage', 'a list of electrode positions');
    this.#call(
      'openRecording',
      { recording: first.place, montage: positions, template },
      (montage ?? file).name,
    );
    return first.place;
  }

  async #readAs(
    file: FileSource,
    wanted: string,
    accepts: (summary: FileSummary) => boolean,
    companions?: FileSource[],
  ): Promise<Shelved> {
    const shelved = await this.read(file, companions);
    if (accepts(shelved.summary)) return shelved;
    throw new InputError(
      `${file.name}: This is ${kindOf(shelved.summary)}, not ${wanted}. Give ${wanted} in its place.`,
    );
  }

  #call(name: 'appendPart' | 'openRecording', args: object, fileName: string): void {
    try {
      this.#core.call(name, args);
    } catch (error) {
      throw naming(fileName, error);
    }
  }
}

/** What a file holds. Of continuous data it reads the header alone. A bad file is an InputError. */
export async function describeFile(
  file: FileSource,
  companions: FileSource[] = [],
): Promise<FileSummary> {
  return (await new Reader(await startCore()).read(file, companions)).summary;
}

export function isRecording(
  summary: FileSummary,
): summary is FileSummary & { kind: RecordingKind } {
  return 'conditions' in summary;
}

/** As a noun phrase: "a forward solution". */
export function kindOf(summary: FileSummary): string {
  if (summary.kind === 'other') return summary.description;
  return {
    evoked: 'an evoked recording',
    epochs: 'a set of epochs',
    continuous: 'a continuous recording',
    forward: 'a forward solution',
    covariance: 'a noise covariance',
    bem: 'a BEM model',
    montage: 'a list of electrode positions',
  }[summary.kind];
}

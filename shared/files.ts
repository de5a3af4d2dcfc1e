/** Recognises users' files by their content. */
import { type Core, startCore } from './core/module.js';
import { InputError, naming, UsageError } from './errors.js';
import type { FileSummary, InputFile, RecordingKind } from './types.js';

/** Of one file, as stored and once unzipped. */
export const MAX_FILE_BYTES = 512 * 2 ** 20;
/** Recordings of noise shrink by a few times. Nothing real comes near this. */
const MAX_EXPANSION = 200;
const FIF_START = [0, 0, 0, 100, 0, 0, 0, 31];

export function checkFileSize(bytes: number): void {
  if (bytes <= MAX_FILE_BYTES) return;
  throw new InputError(
    `The file is larger than the limit of ${MAX_FILE_BYTES / 2 ** 20} MiB. Average or crop the data, or use a coarser source space.`,
  );
}

function startsWith(bytes: Uint8Array, start: number[]): boolean {
  return start.every((byte, i) => bytes[i] === byte);
}

async function gunzip(bytes: Uint8Array): Promise<Uint8Array> {
  // Fed in small pieces, so that no single one can unzip to much.
  const piece = 2 ** 14;
  let fed = 0;
  const source = new ReadableStream<BufferSource>({
    pull(controller) {
      if (fed >= bytes.length) return controller.close();
      controller.enqueue(new Uint8Array(bytes.subarray(fed, fed + piece)));
      fed += piece;
    },
  });
  const reader = source.pipeThrough(new DecompressionStream('gzip')).getReader();
  const damaged = (): never => {
    throw new InputError('The gzip file is truncated or damaged. Copy or download it again.');
  };
  const chunks: Uint8Array[] = [];
  let size = 0;
  try {
    for (
      let next = await reader.read().catch(damaged);
      !next.done;
      next = await reader.read().catch(damaged)
    ) {
      chunks.push(next.value);
      if (size === 0 && next.value.length >= FIF_START.length && !startsWith(next.value, FIF_START))
        return next.value;
      size += next.value.length;
      checkFileSize(size);
      if (size > 2 ** 25 + MAX_EXPANSION * bytes.length) {
        throw new InputError(
          `The file unzips to over ${MAX_EXPANSION} times its size, as no recording does. If it is sound, unzip it first.`,
        );
      }
    }
  } finally {
    reader.cancel().catch(() => undefined);
  }
  const whole = new Uint8Array(size);
  let filled = 0;
  for (const chunk of chunks) {
    whole.set(chunk, filled);
    filled += chunk.length;
  }
  return whole;
}

/** Names the formats that are often dropped beside FIF files. */
function describeForeign(bytes: Uint8Array): string | undefined {
  if (startsWith(bytes, FIF_START)) return undefined;
  const start = new TextDecoder().decode(bytes.subarray(0, 4096));
  if (/^#.*\bQx\b/im.test(start)) return 'a list of fitted dipoles (DIP)';
  if (/^\s*[{[]/.test(start)) return 'a JSON file';
  if (/^#+ \S/.test(start)) return 'a text document';
  if (start.startsWith('PK\x03\x04')) return 'a zip archive, which needs unpacking';
  if (bytes.length < 16) return undefined;
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const vertices = view.getUint32(8);
  const header = 16 + 4 * vertices;
  const isStc =
    header <= bytes.length && header + 4 * vertices * view.getUint32(header - 4) === bytes.length;
  return isStc ? 'a source estimate (STC)' : undefined;
}

/** Reads a file into a core, where it takes the next place unless it is of another format. */
export async function readInto(core: Core, file: InputFile): Promise<FileSummary> {
  // A Blob's `bytes` is a method, and has a length too.
  if (typeof file?.bytes !== 'object' || typeof file.bytes?.length !== 'number') {
    throw new UsageError(
      'A file must be { name, bytes }, with its content as a Uint8Array. Read it into one first.',
    );
  }
  try {
    checkFileSize(file.bytes.length);
    if (file.bytes.length === 0) throw new InputError('The file is empty. Copy or save it again.');
    const bytes = startsWith(file.bytes, [0x1f, 0x8b]) ? await gunzip(file.bytes) : file.bytes;
    const description = describeForeign(bytes);
    return description ? { kind: 'other', description } : core.call('readFile', { bytes });
  } catch (error) {
    throw naming(file.name, error);
  }
}

/** What a file holds, gzipped or not. A damaged or unknown file is an InputError. */
export async function describeFile(file: InputFile): Promise<FileSummary> {
  return readInto(await startCore(), file);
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
  }[summary.kind];
}

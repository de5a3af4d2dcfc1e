import { InputError } from '../errors.js';
import { joined } from './ranges.js';

/** Of a file that must be held whole: a gzipped one, before and after, or a pipe's contents. */
export const MAX_FILE_BYTES = 512 * 2 ** 20;
/** Recordings of noise shrink by a few times. Nothing real comes near this. */
const MAX_EXPANSION = 200;

export function checkFileSize(bytes: number): void {
  if (bytes <= MAX_FILE_BYTES) return;
  throw new InputError(
    `The file is larger than the limit of ${MAX_FILE_BYTES / 2 ** 20} MiB for gzipped files and pipes. Unzip or save it first.`,
  );
}

export async function gunzip(bytes: Uint8Array): Promise<Uint8Array> {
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
  return joined(chunks);
}

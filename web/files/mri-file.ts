/** Knows an MRI by its first bytes, whatever its name. */

export type MriFormat = 'nii' | 'mgh';

const HEADER_BYTES = 352;
const NIFTI_MAGIC_AT = 344;

/** Unpacked, if they are gzipped. */
export async function streamOf(blob: Blob): Promise<ReadableStream<Uint8Array<ArrayBuffer>>> {
  const [first, second] = new Uint8Array(await blob.slice(0, 2).arrayBuffer());
  const isPacked = first === 0x1f && second === 0x8b;
  return isPacked ? blob.stream().pipeThrough(new DecompressionStream('gzip')) : blob.stream();
}

function formatOf(bytes: Uint8Array): MriFormat | undefined {
  if (bytes.length < HEADER_BYTES) return undefined;
  const textAt = (at: number): string => String.fromCharCode(...bytes.subarray(at, at + 4));
  if (textAt(NIFTI_MAGIC_AT) === 'n+1\0' || textAt(4) === 'n+2\0') return 'nii';
  // Its version, its three sizes, its frames and its type.
  const view = new DataView(bytes.buffer, bytes.byteOffset);
  const [version, ...rest] = [0, 1, 2, 3, 4, 5].map((word) => view.getUint32(4 * word));
  const isVolume = rest.slice(0, 3).every((size) => size >= 16 && size <= 1024);
  return version === 1 && isVolume && rest[3] === 1 && (rest[4] ?? 0) <= 4 ? 'mgh' : undefined;
}

export async function mriFormatOf(blob: Blob): Promise<MriFormat | undefined> {
  try {
    const reader = (await streamOf(blob)).getReader();
    const { value } = await reader.read();
    await reader.cancel();
    return value && formatOf(value);
  } catch {
    // The readers of recordings say what is wrong with such a file.
    return undefined;
  }
}

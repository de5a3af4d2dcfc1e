/** Users' files as the core reads them: a range at a time, from memory, a Blob or the disk. */
import { Unzlib } from 'fflate';
import { InputError, messageOf, UsageError } from '../errors.js';
import type { FileSource } from '../types.js';
import { isNode } from './assets.js';

/** A string is the message of a failure. Nothing may be thrown through the core. */
type OrFailure<T> = T | string;

export interface Ranges {
  /** Without its folder. */
  name: string;
  size: number;
  fill(offset: number, into: Uint8Array): OrFailure<undefined>;
}

export interface Surroundings {
  names: string[];
  open(name: string): OrFailure<Ranges>;
  inflate(packed: Uint8Array, most: number): OrFailure<Uint8Array>;
}

declare const FileReaderSync:
  | (new () => { readAsArrayBuffer(blob: Blob): ArrayBuffer })
  | undefined;

const CAUSES: Record<string, string> = {
  ENOENT: 'There is no such file. Check the path.',
  ENOTDIR: 'Part of the path is a file, not a folder. Check the path.',
  EISDIR: 'This is a folder, not a file. Check the path.',
  EEXIST: 'This is a file, not a folder. Choose another name.',
  EACCES: 'Permission is denied. Change the permissions, or choose another path.',
  EROFS: 'The disk is read-only. Choose another path.',
  ENOSPC: 'The disk is full. Free some space.',
};

export function diskFault(error: unknown): string {
  return (
    CAUSES[(error as NodeJS.ErrnoException).code ?? ''] ?? `${messageOf(error)}. Check the path.`
  );
}

export const baseName = (name: string): string => name.replace(/^.*[/\\](?=.)/s, '');

function attempt<T>(work: () => T, explain: (error: unknown) => string): OrFailure<T> {
  try {
    return work();
  } catch (error) {
    return explain(error);
  }
}

export function onDisk<T>(work: (fs: typeof import('node:fs')) => T): T {
  try {
    return work(process.getBuiltinModule('node:fs'));
  } catch (error) {
    throw new InputError(diskFault(error));
  }
}

/** The file is opened for each range, so that nothing needs closing. */
function fillFromDisk(path: string, offset: number, into: Uint8Array): undefined {
  onDisk((fs) => {
    const descriptor = fs.openSync(path, 'r');
    try {
      for (let done = 0; done < into.length; ) {
        const count = fs.readSync(descriptor, into, done, into.length - done, offset + done);
        if (count === 0) throw new Error('The file became shorter while it was read');
        done += count;
      }
    } finally {
      fs.closeSync(descriptor);
    }
  });
}

export function rangesOf(file: FileSource): Ranges {
  const name = baseName(String(file?.name));
  const given: Partial<{ bytes: Uint8Array; blob: Blob; path: string }> = Object(file);
  const { bytes, blob, path } = given;
  // A Blob's `bytes` is a method, and has a length too.
  if (typeof bytes === 'object' && typeof bytes?.length === 'number') {
    return {
      name,
      size: bytes.length,
      fill: (offset, into) => void into.set(bytes.subarray(offset, offset + into.length)),
    };
  }
  if (blob instanceof Blob && typeof FileReaderSync === 'function') {
    const reader = new FileReaderSync();
    const fill: Ranges['fill'] = (offset, into) =>
      attempt(
        () =>
          void into.set(
            new Uint8Array(reader.readAsArrayBuffer(blob.slice(offset, offset + into.length))),
          ),
        () => `${name} cannot be read; it may have been moved or changed. Choose it again.`,
      );
    return { name, size: blob.size, fill };
  }
  if (typeof path === 'string' && isNode) {
    return {
      name: baseName(path),
      size: onDisk((fs) => fs.statSync(path).size),
      fill: (offset, into) => attempt(() => fillFromDisk(path, offset, into), messageOf),
    };
  }
  throw new UsageError(
    'A file must be { name, bytes }, with its content as a Uint8Array; or { name, path } in Node, or { name, blob } in a worker.',
  );
}

export function readRange(ranges: Ranges, length: number): Uint8Array {
  const bytes = new Uint8Array(Math.min(length, ranges.size));
  const failure = ranges.fill(0, bytes);
  if (failure) throw new InputError(failure);
  return bytes;
}

export function joined(chunks: Uint8Array[]): Uint8Array {
  const whole = new Uint8Array(chunks.reduce((size, chunk) => size + chunk.length, 0));
  let filled = 0;
  for (const chunk of chunks) {
    whole.set(chunk, filled);
    filled += chunk.length;
  }
  return whole;
}

/** Fed in small pieces, so that no single one can unpack to much. */
function inflate(packed: Uint8Array, most: number): OrFailure<Uint8Array> {
  const piece = 2 ** 14;
  const chunks: Uint8Array[] = [];
  let size = 0;
  const stream = new Unzlib((chunk) => {
    chunks.push(chunk);
    size += chunk.length;
  });
  return attempt(
    () => {
      for (let at = 0; at < packed.length && size <= most; at += piece)
        stream.push(packed.slice(at, at + piece), at + piece >= packed.length);
      return size <= most
        ? joined(chunks)
        : `Part of the file unpacks to over ${Math.ceil(most / 2 ** 20)} MiB, which is the limit. Save it without compression, or with its data in a file of their own.`;
    },
    () => 'The file is damaged: a compressed part cannot be unpacked. Copy or save it again.',
  );
}

/** The core chooses among the companions by name, and `used` hears of each that it opens. */
export function surroundingsOf(
  companions: FileSource[],
  used: (name: string) => void,
): Surroundings {
  const byName = new Map(companions.map((file) => [baseName(file.name), file]));
  return {
    names: [...byName.keys()],
    open(name) {
      const file = byName.get(name) as FileSource;
      used(file.name);
      return attempt(
        () => rangesOf(file),
        (error) => `${name}: ${messageOf(error)}`,
      );
    },
    inflate,
  };
}

/** Reading the user's files, and writing ours whole or not at all. */
import { createReadStream } from 'node:fs';
import {
  access,
  constants,
  mkdir,
  mkdtemp,
  readFile,
  rename,
  rm,
  stat,
  writeFile,
} from 'node:fs/promises';
import { join } from 'node:path';
import { checkFileSize } from '../shared/core/gunzip.js';
import { diskFault } from '../shared/core/ranges.js';
import { InputError, isError, naming } from '../shared/errors.js';
import type { OutputFile } from '../shared/formats/text.js';
import type { FileSource, InputFile } from '../shared/types.js';

function explain(path: string, error: unknown): unknown {
  if (isError(error, InputError)) return naming(path, error);
  return new InputError(`${path}: ${diskFault(error)}`);
}

/** A pipe has no size to check beforehand. */
async function readStream(path: string): Promise<Uint8Array> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of createReadStream(path, { highWaterMark: 2 ** 20 })) {
    size += chunk.length;
    checkFileSize(size);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

/** Whole, for small files. */
export async function readInput(path: string): Promise<InputFile> {
  try {
    const found = await stat(path);
    checkFileSize(found.size);
    return { name: path, bytes: await (found.isFile() ? readFile(path) : readStream(path)) };
  } catch (error) {
    throw explain(path, error);
  }
}

/** A file or folder stays on the disk until its ranges are read. A pipe can be read only once. */
export async function sourceOf(path: string): Promise<FileSource> {
  const found = await stat(path).catch((error: unknown) => Promise.reject(explain(path, error)));
  return found.isFile() || found.isDirectory() ? { name: path, path } : readInput(path);
}

export async function sourceIfGiven(path: string | undefined): Promise<FileSource | undefined> {
  return path === undefined ? undefined : sourceOf(path);
}

/** Called before long work, so that a bad folder does not cost it. */
export async function prepareFolder(folder: string): Promise<void> {
  try {
    await mkdir(folder, { recursive: true });
    await access(folder, constants.W_OK);
  } catch (error) {
    throw explain(folder, error);
  }
}

/** Writes every file aside first, and then renames them into place. */
export async function writeOutputs(folder: string, files: OutputFile[]): Promise<void> {
  await prepareFolder(folder);
  let aside: string | undefined;
  let path = folder;
  try {
    aside = await mkdtemp(join(folder, '.writing-'));
    for (const { name, contents } of files) await writeFile(join(aside, name), contents);
    for (const { name } of files) {
      path = join(folder, name);
      await rename(join(aside, name), path);
    }
  } catch (error) {
    throw explain(path, error);
  } finally {
    if (aside) await rm(aside, { recursive: true, force: true });
  }
}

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
import { dirname, join } from 'node:path';
import { InputError, isError, messageOf, naming } from '../shared/errors.js';
import { checkFileSize } from '../shared/files.js';
import type { OutputFile } from '../shared/formats/text.js';
import type { InputFile } from '../shared/types.js';

const CAUSES: Record<string, string> = {
  ENOENT: 'There is no such file. Check the path.',
  ENOTDIR: 'Part of the path is a file, not a folder. Check the path.',
  EISDIR: 'This is a folder, not a file. Check the path.',
  EEXIST: 'This is a file, not a folder. Choose another name.',
  EACCES: 'Permission is denied. Change the permissions, or choose another path.',
  EROFS: 'The disk is read-only. Choose another path.',
  ENOSPC: 'The disk is full. Free some space.',
};

function explain(path: string, error: unknown): unknown {
  if (isError(error, InputError)) return naming(path, error);
  const cause = CAUSES[(error as NodeJS.ErrnoException).code ?? ''];
  return new InputError(`${path}: ${cause ?? `${messageOf(error)}. Check the path.`}`);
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

export async function readInput(path: string): Promise<InputFile> {
  try {
    const found = await stat(path);
    checkFileSize(found.size);
    return { name: path, bytes: await (found.isFile() ? readFile(path) : readStream(path)) };
  } catch (error) {
    throw explain(path, error);
  }
}

export async function readIfGiven(path: string | undefined): Promise<InputFile | undefined> {
  return path === undefined ? undefined : readInput(path);
}

export async function readBeside(path: string, name: string): Promise<InputFile | undefined> {
  const beside = join(dirname(path), name);
  const found = await stat(beside).catch(() => undefined);
  return found?.isFile() ? readInput(beside) : undefined;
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

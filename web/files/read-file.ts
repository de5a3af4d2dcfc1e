import { checkFileSize } from '../../shared/core/gunzip.js';
import { InputError, naming } from '../../shared/errors.js';
import type { InputFile } from '../../shared/types.js';

export async function readBrowserFile(file: File): Promise<InputFile> {
  try {
    checkFileSize(file.size);
    const buffer = await file.arrayBuffer().catch(() => {
      throw new InputError('This cannot be read; it may be a folder. Choose the files themselves.');
    });
    return { name: file.name, bytes: new Uint8Array(buffer) };
  } catch (error) {
    throw naming(file.name, error);
  }
}

/** Files and folders from a drop or a picker. Their contents stay on the disk. */

export interface Dropped {
  name: string;
  blob: File;
  /** Its path within what was dropped, or empty for a file that came by itself. */
  folder: string;
}

/** More than any recording has, and few enough to look at each. */
export const MOST_FILES = 500;

/** Hidden files, and the head-position runs that CTF keeps as datasets inside a dataset. */
const isIgnored = (path: string): boolean => /\/\.|\.ds\/.*\//i.test(path);

function at(path: string, blob: File): Dropped {
  return { name: blob.name, blob, folder: path.slice(0, Math.max(0, path.lastIndexOf('/'))) };
}

export function pathWithin({ folder, name }: Dropped): string {
  return folder === '' ? name : `${folder}/${name}`;
}

export function fromPicker(files: File[]): Dropped[] {
  return files.flatMap((file) =>
    isIgnored(file.webkitRelativePath) ? [] : at(file.webkitRelativePath, file),
  );
}

async function gather(entry: FileSystemEntry, found: Dropped[]): Promise<void> {
  const path = entry.fullPath.slice(1);
  if (isIgnored(path) || found.length > MOST_FILES) return;
  if (entry.isFile) {
    found.push(
      at(path, await new Promise((...then) => (entry as FileSystemFileEntry).file(...then))),
    );
    return;
  }
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  const nextBatch = () => new Promise<FileSystemEntry[]>((...then) => reader.readEntries(...then));
  for (let batch = await nextBatch(); batch.length > 0; batch = await nextBatch()) {
    for (const inside of batch) await gather(inside, found);
  }
}

/** Must be called during the event, after which the browser empties `transfer`. */
export async function fromDrop(transfer: DataTransfer): Promise<Dropped[]> {
  const items = [...transfer.items].map(
    (item) => [item.webkitGetAsEntry(), item.getAsFile()] as const,
  );
  const found: Dropped[] = [];
  for (const [entry, file] of items) {
    if (entry?.isDirectory) await gather(entry, found);
    else if (file) found.push(at('', file));
  }
  return found;
}

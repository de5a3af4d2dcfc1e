import type { OutputFile } from '../../shared/formats/text.js';

export function download({ name, contents }: OutputFile | { name: string; contents: Blob }): void {
  const link = document.createElement('a');
  link.href = URL.createObjectURL(new Blob([contents as BlobPart]));
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

export async function downloadZip(name: string, files: OutputFile[]): Promise<void> {
  const { strToU8, zipSync } = await import('fflate');
  const entries = files.map((file) => [
    file.name,
    typeof file.contents === 'string' ? strToU8(file.contents) : file.contents,
  ]);
  download({ name, contents: zipSync(Object.fromEntries(entries), { level: 1 }) });
}

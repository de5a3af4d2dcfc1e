/** Users' names stay text wherever they are written, and their text files are read as saved. */
import { csvFormatRows } from 'd3-dsv';
import { InputError, messageOf } from '../errors.js';

export interface OutputFile {
  name: string;
  contents: string | Uint8Array;
}

export type Cell = string | number | null | undefined;

/** A spreadsheet would run text that starts like a formula; an apostrophe stops it. */
function inert(cell: Cell): string {
  if (typeof cell !== 'string') return String(cell ?? '');
  return /^\s*[=+\-@＝＋－＠]|^[\t\r]/.test(cell) ? `'${cell}` : cell;
}

export function toCsv(rows: Cell[][]): string {
  return `${csvFormatRows(rows.map((row) => row.map(inert)))}\n`;
}

/** Letters and digits of any script; everything else, path separators included, becomes `_`. */
export function fileNamePart(name: string): string {
  const words = name.normalize('NFC').match(/[\p{L}\p{M}\p{N}]+/gu) ?? ['unnamed'];
  return [...words.join('_')].slice(0, 48).join('');
}

export function toJson(value: unknown): string {
  return `${JSON.stringify(value)}\n`;
}

/** UTF-8 or UTF-16, with or without a byte-order mark. PowerShell's `>` writes UTF-16. */
export function decodeText(bytes: Uint8Array): string {
  const [first, second] = bytes;
  let encoding = 'utf-8';
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) encoding = 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) encoding = 'utf-16be';
  return new TextDecoder(encoding, { fatal: true }).decode(bytes);
}

export function looksLikeJson(bytes: Uint8Array): boolean {
  const start = [...bytes.subarray(0, 64)].filter((byte) => byte > 32 && byte < 128);
  const isFif = bytes[0] === 0 && bytes[1] === 0;
  return !isFif && bytes[0] !== 0x1f && (start[0] === 0x7b || start[0] === 0x5b);
}

export function parseJson(bytes: Uint8Array): unknown {
  try {
    return JSON.parse(decodeText(bytes));
  } catch (error) {
    throw new InputError(
      `This is not whole JSON in UTF-8 or UTF-16 (${messageOf(error)}). Save it again.`,
    );
  }
}

/** Tables and a progress bar, for people. */
import { SEVERITY_LABELS } from '../shared/diagnostics.js';
import type { Diagnostic } from '../shared/types.js';

/** A name from a file must not move the cursor or break a line. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]+/gu, ' ');
}

export function print(...lines: string[]): void {
  process.stdout.write(`${lines.map(printable).join('\n')}\n`);
}

export function warn(warnings: string[]): void {
  for (const warning of warnings) process.stderr.write(`Warning: ${printable(warning)}\n`);
}

/** Doubts and warnings in full. Notes are only counted, unless they are asked for. */
export function tell(
  diagnostics: Pick<Diagnostic, 'severity' | 'message'>[],
  withNotes: boolean,
): void {
  const shown = diagnostics.filter(({ severity }) => withNotes || severity !== 'note');
  for (const { severity, message } of shown)
    process.stderr.write(`${SEVERITY_LABELS[severity]}: ${printable(message)}\n`);
  const folded = diagnostics.length - shown.length;
  if (folded > 0)
    process.stderr.write(
      `Add --notes to see ${folded === 1 ? 'one note' : `${folded} notes`} on what was done.\n`,
    );
}

/** The first column is set left, and the others right. */
export function table(rows: string[][]): string[] {
  const widths = rows[0]?.map((_, c) => Math.max(...rows.map((row) => row[c]?.length ?? 0))) ?? [];
  const pad = (cell: string, c: number): string =>
    c === 0 ? cell.padEnd(widths[c] ?? 0) : cell.padStart(widths[c] ?? 0);
  return rows.map((row) => `  ${row.map(pad).join('   ')}`.trimEnd());
}

const BAR_WIDTH = 24;
const QUIET_MS = 500;
const REDRAW_MS = 80;

/** Shows on a terminal, once the work has taken long enough to need it. */
export class ProgressBar {
  #nextDraw = performance.now() + QUIET_MS;
  #isShown = false;

  readonly update = (label: string, fraction: number): void => {
    if (!process.stderr.isTTY || performance.now() < this.#nextDraw) return;
    this.#nextDraw = performance.now() + REDRAW_MS;
    this.#isShown = true;
    const bar = '█'.repeat(Math.round(fraction * BAR_WIDTH)).padEnd(BAR_WIDTH, '░');
    process.stderr.write(`\r\x1b[K${bar} ${Math.round(100 * fraction)}%  ${label}`);
  };

  async during<T>(work: () => Promise<T>): Promise<T> {
    try {
      return await work();
    } finally {
      if (this.#isShown) process.stderr.write('\r\x1b[K');
    }
  }
}

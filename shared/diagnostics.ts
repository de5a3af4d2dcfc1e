/** Whatever is doubtful travels beside the data. Views act on codes, never on wording. */
import type { Diagnosed, Diagnostic } from './types.js';

export const SEVERITIES = ['doubt', 'warning', 'note'] as const;
export const SEVERITY_LABELS = { doubt: 'Doubt', warning: 'Warning', note: 'Note' };

export function gravestFirst<T extends Pick<Diagnostic, 'severity'>>(diagnostics: T[]): T[] {
  return SEVERITIES.flatMap((severity) => diagnostics.filter((it) => it.severity === severity));
}

export function withWarning<T extends Diagnosed>(subject: T, code: string, message: string): T {
  const diagnostics = gravestFirst<Diagnostic>([
    ...subject.diagnostics,
    { code, severity: 'warning', message, channels: [], timesS: null },
  ]);
  return { ...subject, diagnostics, warnings: diagnostics.map((it) => it.message) };
}

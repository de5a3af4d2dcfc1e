import type { JSX } from 'preact';
import { gravestFirst, SEVERITY_LABELS } from '../../shared/diagnostics.js';
import type { Diagnostic } from '../../shared/types.js';

type Shown = Pick<Diagnostic, 'severity' | 'message'>;

/** Doubts first, then warnings. Notes are folded away. */
export function Diagnostics({ all }: { all: Shown[] }): JSX.Element | null {
  const notes = all.filter(({ severity }) => severity === 'note');
  const grave = gravestFirst(all).filter(({ severity }) => severity !== 'note');
  if (all.length === 0) return null;
  return (
    <div class="diagnostics">
      {grave.map(({ severity, message }, i) => (
        <p class={severity} key={i}>
          <b>{SEVERITY_LABELS[severity]}.</b> {message}
        </p>
      ))}
      {notes.length > 0 && (
        <details>
          <summary>
            {notes.length === 1 ? 'One note' : `${notes.length} notes`} on what was done
          </summary>
          <ul>
            {notes.map(({ message }, i) => (
              <li key={i}>{message}</li>
            ))}
          </ul>
        </details>
      )}
    </div>
  );
}

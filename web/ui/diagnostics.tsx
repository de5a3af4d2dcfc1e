import type { ComponentChildren, JSX } from 'preact';
import { gravestFirst, SEVERITY_LABELS } from '../../shared/diagnostics.js';
import type { Diagnostic } from '../../shared/types.js';

type Shown = Pick<Diagnostic, 'severity' | 'message'>;

/** Doubts first, then warnings. Notes are folded away. */
export function Diagnostics<T extends Shown>({
  all,
  actions,
}: {
  all: T[];
  actions?: ((diagnostic: T) => ComponentChildren) | undefined;
}): JSX.Element | null {
  const notes = all.filter(({ severity }) => severity === 'note');
  const grave = gravestFirst(all).filter(({ severity }) => severity !== 'note');
  if (all.length === 0) return null;
  return (
    <div class="diagnostics">
      {grave.map((it, i) => (
        <p class={it.severity} key={i}>
          <b>{SEVERITY_LABELS[it.severity]}.</b> {it.message} {actions?.(it)}
        </p>
      ))}
      {notes.length > 0 && (
        <details>
          <summary>
            {notes.length === 1 ? 'One note' : `${notes.length} notes`} on what was done
          </summary>
          <ul>
            {notes.map((it, i) => (
              <li key={i}>
                {it.message} {actions?.(it)}
              </li>
            ))}
          </ul>
        </details>
      )}
    </div>
  );
}

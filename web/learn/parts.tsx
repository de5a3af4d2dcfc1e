/** Pieces that several lessons' figures are made of. */
import type { ComponentChildren, JSX } from 'preact';

export function Part({
  caption,
  children,
}: {
  caption: ComponentChildren;
  children: ComponentChildren;
}): JSX.Element {
  return (
    <div class="part">
      <p class="note">{caption}</p>
      {children}
    </div>
  );
}

interface BarRow {
  name: string;
  /** From 0 to 1. */
  share: number;
  shown: string;
  isMain?: boolean;
}

export function Bars({ rows }: { rows: BarRow[] }): JSX.Element {
  return (
    <div class="bars">
      {rows.flatMap(({ name, share, shown, isMain }) => [
        <span key={`${name} name`}>{name}</span>,
        <span key={`${name} bar`} class={`bar${isMain ? ' main' : ''}`}>
          <span style={{ width: `${100 * Math.min(1, Math.max(0, share))}%` }} />
        </span>,
        <b key={`${name} value`}>{shown}</b>,
      ])}
    </div>
  );
}

export function NoSource(): JSX.Element {
  return <p class="message">This trial has no source. Click the cortex to add one.</p>;
}

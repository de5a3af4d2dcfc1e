import type { ComponentChildren, JSX } from 'preact';
import { encodeLink, type PageState } from '../state/link.js';
import { go, snapshot } from '../state/store.js';

interface StateLinkProps {
  to: Partial<PageState>;
  isCurrent?: boolean;
  class?: string;
  children: ComponentChildren;
}

/** A real link to a change of the state, so that it also opens in a new tab. */
export function StateLink({ to, isCurrent, children, ...rest }: StateLinkProps): JSX.Element {
  const follow = (event: MouseEvent): void => {
    if (event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    go(to);
  };
  return (
    <a
      href={encodeLink({ ...snapshot.value, ...to })}
      aria-current={isCurrent ? 'page' : undefined}
      onClick={follow}
      {...rest}
    >
      {children}
    </a>
  );
}

/** Explains a term where it stands, on hover, focus or touch. */
import type { ComponentChildren, JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { GLOSSARY } from './glossary.js';

const WIDTH_PIXELS = 300;
const MARGIN_PIXELS = 8;

/** A text in which the first use of each term can be asked about. */
export function Explained({ children: text }: { children: string }): JSX.Element {
  const uses = GLOSSARY.flatMap(([pattern], place) => {
    const match = pattern.exec(text);
    return match && !pattern.source.startsWith('^')
      ? { place, from: match.index, to: match.index + match[0].length }
      : [];
  }).sort((a, b) => a.from - b.from);
  const parts: ComponentChildren[] = [];
  let end = 0;
  for (const { place, from, to } of uses) {
    if (from < end) continue;
    parts.push(
      text.slice(end, from),
      // biome-ignore lint/a11y/noNoninteractiveTabindex: the focus shows its meaning
      <dfn data-term={place} tabIndex={0}>
        {text.slice(from, to)}
      </dfn>,
    );
    end = to;
  }
  return <>{[...parts, text.slice(end)]}</>;
}

export function Tooltip(): JSX.Element | null {
  const [term, setTerm] = useState<HTMLElement | null>(null);
  useEffect(() => {
    const follow = (event: Event): void => {
      const target = event.target as Element;
      if (event instanceof KeyboardEvent && event.key !== 'Escape') return;
      // A field explains itself from its label, so that nothing gets in the way of a drag.
      const isAsked =
        event.type === 'focusin'
          ? target.matches(':focus-visible')
          : event.type === 'pointerover' && !target.matches('input, select');
      if (isAsked || event.type !== 'focusin')
        setTerm(isAsked ? target.closest<HTMLElement>('[data-term]') : null);
    };
    const events = ['pointerover', 'focusin', 'keydown', 'wheel', 'hashchange'];
    for (const name of events) addEventListener(name, follow);
    return () => {
      for (const name of events) removeEventListener(name, follow);
    };
  }, []);
  useEffect(() => {
    const described = term?.querySelector('input, select') ?? term;
    described?.setAttribute('aria-describedby', 'tooltip');
    return () => described?.removeAttribute('aria-describedby');
  }, [term]);
  if (!term?.isConnected) return null;
  const { left, top, bottom } = term.getBoundingClientRect();
  const isAbove = top > innerHeight / 3;
  const style = {
    left: `${scrollX + Math.max(MARGIN_PIXELS, Math.min(left, document.body.clientWidth - WIDTH_PIXELS - MARGIN_PIXELS))}px`,
    top: `${scrollY + (isAbove ? top - MARGIN_PIXELS : bottom + MARGIN_PIXELS)}px`,
    translate: isAbove ? '0 -100%' : 'none',
    maxWidth: `${WIDTH_PIXELS}px`,
  };
  return (
    <p id="tooltip" role="tooltip" style={style}>
      {GLOSSARY[Number(term.dataset.term)]?.[1]}
    </p>
  );
}

import type { ComponentChildren, JSX } from 'preact';
import { useRef } from 'preact/hooks';
import { fileNamePart } from '../../shared/formats/text.js';
import { download } from './download.js';
import { IconButton } from './icons.js';
import { savePng, svgOf } from './save-image.js';

interface FigureProps {
  title: string;
  note?: ComponentChildren;
  tools?: ComponentChildren;
  class?: string;
  /** Instead of saving a PNG. */
  onSave?: () => void;
  offersSvg?: boolean;
  children: ComponentChildren;
}

export function Figure({
  title,
  note,
  tools,
  class: kind = '',
  onSave,
  offersSvg = false,
  children,
}: FigureProps): JSX.Element {
  const figure = useRef<HTMLElement>(null);
  const name = fileNamePart(title);
  const svg = (): string => svgOf(figure.current as HTMLElement);
  return (
    <figure class={`card ${kind}`} ref={figure}>
      <figcaption>
        <span>
          <b>{title}</b> {note && <span class="note">{note}</span>}
        </span>
        {tools}
        {offersSvg && (
          <button
            type="button"
            class="quiet"
            aria-label={`Save as SVG: ${title}`}
            onClick={() => download({ name: `${name}.svg`, contents: svg() })}
          >
            SVG
          </button>
        )}
        <IconButton
          icon="save"
          label={`Save as an image: ${title}`}
          onClick={onSave ?? (() => savePng(svg(), name))}
        />
      </figcaption>
      {children}
    </figure>
  );
}

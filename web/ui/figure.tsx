import type { ComponentChildren, JSX } from 'preact';
import { useRef } from 'preact/hooks';
import { fileNamePart } from '../../shared/formats/text.js';
import { IconButton } from './icons.js';
import { saveImage } from './save-image.js';

export interface FigureProps {
  title: string;
  note?: ComponentChildren;
  tools?: ComponentChildren;
  class?: string;
  /** Instead of saving a PNG. */
  onSave?: () => void;
  children: ComponentChildren;
}

export function Figure({
  title,
  note,
  tools,
  class: kind = '',
  onSave,
  children,
}: FigureProps): JSX.Element {
  const figure = useRef<HTMLElement>(null);
  const save = (): unknown => figure.current && saveImage(figure.current, fileNamePart(title));
  return (
    <figure class={`card ${kind}`} ref={figure}>
      <figcaption>
        <span>
          <b>{title}</b> {note && <span class="note">{note}</span>}
        </span>
        {tools}
        <IconButton icon="save" label={`Save as an image: ${title}`} onClick={onSave ?? save} />
      </figcaption>
      {children}
    </figure>
  );
}

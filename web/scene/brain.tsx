/** A view of the brain, with marks over it and sources that can be dragged. */
import type { JSX } from 'preact';
import { useEffect, useMemo, useRef, useState } from 'preact/hooks';
import type { Anatomy } from '../state/anatomy.js';
import { notify } from '../state/notices.js';
import { isDark } from '../state/theme.js';
import { spareRedraws, useRedraw } from '../ui/use-redraw.js';
import { useSize } from '../ui/use-size.js';
import { ARROWS, inflation, pose, useOrbit } from './camera.js';
import { flatPainter } from './flat-painter.js';
import { type Marks, Overlay } from './markers.js';
import type { Frame, Paint, Painter, Side } from './painter.js';
import { Projection } from './projection.js';
import { webglPainter } from './webgl-painter.js';

export interface Handle {
  index: number;
  onMove(index: number): void;
  onRemove?: (() => void) | undefined;
}

export interface BrainProps extends Marks {
  anatomy: Anatomy;
  label: string;
  paint?: Paint | null | undefined;
  field?: Float32Array | null | undefined;
  /** How much of the scene fits the view. */
  spanMm?: number | undefined;
  only?: Side | null | undefined;
  handles?: Handle[] | undefined;
  /** The only sources that a click can pick. */
  pickable?: number[] | undefined;
  onPick?: ((index: number) => void) | undefined;
}

const BRAIN_SPAN_MM = 182;
const HELMET_SPAN_MM = 238;
/** The helmet is longer than it is high, which shows in a narrow panel. */
const HELMET_LENGTH_MM = 266;
const KEY_STEPS_MM = [4, 7, 11, 16];
/** A lost context is replaced after this long, and given up on after so many losses. */
const RECOVERY_MS = 300;
const MOST_LOSSES = 5;

let hasSaidNoWebgl = false;

function makePainter(canvas: HTMLCanvasElement, anatomy: Anatomy, losses: number): Painter {
  const painter = losses < MOST_LOSSES ? webglPainter(canvas, anatomy) : null;
  if (painter) return painter;
  if (!hasSaidNoWebgl)
    notify(
      'This browser gives no WebGL, so the brain is drawn as plain points. All results and plots are as usual.',
    );
  hasSaidNoWebgl = true;
  return flatPainter(canvas);
}

/** Makes its own canvas, since one that has lost its context may never get another. */
function Picture({ projection, paint, field, isDark, only }: Frame): JSX.Element {
  const holder = useRef<HTMLDivElement>(null);
  const [losses, setLosses] = useState(0);
  const [painter, setPainter] = useState<{ made: Painter; anatomy: Anatomy }>();
  const { anatomy } = projection;
  useEffect(() => {
    const canvas = document.createElement('canvas');
    const recover = (): unknown => setTimeout(() => setLosses(losses + 1), RECOVERY_MS);
    canvas.addEventListener('webglcontextlost', recover);
    const made = makePainter(canvas, anatomy, losses);
    if (made.isSlow) spareRedraws();
    holder.current?.replaceChildren(canvas);
    setPainter({ made, anatomy });
    return () => {
      canvas.removeEventListener('webglcontextlost', recover);
      made.dispose();
    };
  }, [anatomy, losses]);
  useRedraw(
    () =>
      painter?.anatomy === anatomy && painter.made.draw({ projection, paint, field, isDark, only }),
    [painter, projection, isDark, only, field === null],
    [paint, field],
  );
  return <div class="picture" ref={holder} />;
}

function Grip({
  handle,
  number,
  projection,
}: {
  handle: Handle;
  number: number;
  projection: Projection;
}): JSX.Element {
  const spot = projection.source(handle.index);
  // A double click that began on the cortex has only just made this source.
  const presses = useRef(0);
  const moveTo = (x: number, y: number): boolean => {
    const index = projection.pick(x, y, handle.index);
    if (index === null || index === handle.index) return false;
    handle.onMove(index);
    return true;
  };
  return (
    <button
      type="button"
      class="grip"
      style={{ left: `${spot.x}px`, top: `${spot.y}px` }}
      aria-label={`Source ${number}. Arrow keys move it${handle.onRemove ? ', and Delete removes it' : ''}.`}
      onPointerDown={(event) => {
        presses.current++;
        event.currentTarget.setPointerCapture(event.pointerId);
      }}
      onPointerMove={(event) => {
        const box = event.currentTarget.parentElement?.getBoundingClientRect();
        if (box && event.currentTarget.hasPointerCapture(event.pointerId))
          moveTo(event.clientX - box.left, event.clientY - box.top);
      }}
      onDblClick={() => presses.current > 1 && handle.onRemove?.()}
      onKeyDown={(event) => {
        const arrow = ARROWS[event.key];
        if (event.key === 'Delete' || event.key === 'Backspace') handle.onRemove?.();
        if (!arrow) return;
        event.preventDefault();
        KEY_STEPS_MM.some((mm) =>
          moveTo(
            spot.x + arrow[0] * mm * projection.pixelsPerMm,
            spot.y + arrow[1] * mm * projection.pixelsPerMm,
          ),
        );
      }}
    />
  );
}

export function Brain({
  anatomy,
  label,
  paint = null,
  field = null,
  spanMm,
  only = null,
  handles = [],
  pickable,
  onPick,
  ...marks
}: BrainProps): JSX.Element {
  const [box, { width, height }] = useSize<HTMLDivElement>();
  const share = anatomy.inflatedSources ? inflation.value : 0;
  const helmetSpan = width < 1.15 * height ? HELMET_LENGTH_MM : HELMET_SPAN_MM;
  const span =
    spanMm ?? (field ? helmetSpan + (BRAIN_SPAN_MM - helmetSpan) * share : BRAIN_SPAN_MM);
  const projection = useMemo(
    () => new Projection(anatomy, pose.value, width, height, share, span),
    [anatomy, pose.value, width, height, share, span],
  );
  const orbit = useOrbit((x, y) => {
    const index = pickable ? projection.pickAmong(pickable, x, y) : projection.pick(x, y);
    if (index !== null) onPick?.(index);
  });
  const keys = `Arrow keys turn it, plus and minus zoom${onPick ? ', and Enter picks its centre' : ''}.`;
  return (
    <div class="brain" ref={box}>
      {width > 0 && height > 0 && (
        <>
          <Picture
            projection={projection}
            paint={paint}
            field={field}
            isDark={isDark.value}
            only={only}
          />
          <Overlay projection={projection} {...marks} />
          <div
            class="orbit"
            role="application"
            // biome-ignore lint/a11y/noNoninteractiveTabindex: the application role takes the keys
            tabIndex={0}
            aria-label={`${label}. ${keys}`}
            {...orbit}
          />
          {handles.map((handle, i) => (
            <Grip key={i} handle={handle} number={i + 1} projection={projection} />
          ))}
        </>
      )}
    </div>
  );
}

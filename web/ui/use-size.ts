import type { RefObject } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';

interface Size {
  width: number;
  height: number;
}

/** A ref for an element, and that element's size in whole pixels. */
export function useSize<E extends HTMLElement>(): [RefObject<E | null>, Size] {
  const element = useRef<E>(null);
  const [size, setSize] = useState<Size>({ width: 0, height: 0 });
  useLayoutEffect(() => {
    const observer = new ResizeObserver(([entry]) => {
      const [width, height] = [
        Math.floor(entry?.contentRect.width ?? 0),
        Math.floor(entry?.contentRect.height ?? 0),
      ];
      setSize((before) =>
        before.width === width && before.height === height ? before : { width, height },
      );
    });
    if (element.current) observer.observe(element.current);
    return () => observer.disconnect();
  }, []);
  return [element, size];
}

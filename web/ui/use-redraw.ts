import { useEffect, useRef } from 'preact/hooks';

const REST_MS = 200;
const LONGEST_WAIT_MS = 1000;

let isSparing = false;

/** For a machine without a graphics card, where drawing takes the processor from the solver. */
export function spareRedraws(): void {
  isSparing = true;
}

/**
 * Draws in the next frame when `urgent` or `data` change. When redraws are spared, a change of the
 * data alone waits until they rest, or a second at most.
 */
export function useRedraw(draw: () => void, urgent: unknown[], data: unknown[]): void {
  const last = useRef({ urgent: [] as unknown[], at: -Infinity });
  useEffect(() => {
    const run = (): void => {
      last.current = { urgent, at: performance.now() };
      draw();
    };
    const isUrgent = urgent.some((input, i) => input !== last.current.urgent[i]);
    if (isSparing && !isUrgent && performance.now() - last.current.at < LONGEST_WAIT_MS) {
      const timer = setTimeout(run, REST_MS);
      return () => clearTimeout(timer);
    }
    const request = requestAnimationFrame(run);
    return () => cancelAnimationFrame(request);
  }, [...urgent, ...data]);
}

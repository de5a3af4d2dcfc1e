import { useEffect, useRef, useState } from 'preact/hooks';

/** While playing, calls `advance` with the seconds since the last frame, until it returns false. */
export function usePlayback(
  advance: (seconds: number) => boolean,
): [isPlaying: boolean, setPlaying: (isPlaying: boolean) => void] {
  const [isPlaying, setPlaying] = useState(false);
  const latest = useRef(advance);
  latest.current = advance;
  useEffect(() => {
    if (!isPlaying) return;
    let before = performance.now();
    let request = requestAnimationFrame(function frame() {
      const now = performance.now();
      if (latest.current((now - before) / 1000)) request = requestAnimationFrame(frame);
      else setPlaying(false);
      before = now;
    });
    return () => cancelAnimationFrame(request);
  }, [isPlaying]);
  return [isPlaying, setPlaying];
}

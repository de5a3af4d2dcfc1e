/** Work whose inputs change faster than it finishes: one run at a time, and only the newest waits. */
import { useEffect, useMemo, useState } from 'preact/hooks';
import { CancelledError, isError } from '../../shared/errors.js';
import { WorkerCrash } from '../../shared/workers/lab-worker.js';

export class Latest {
  #next: (() => Promise<void>) | undefined;
  #isRunning = false;

  get isWaiting(): boolean {
    return this.#next !== undefined;
  }

  clear(): void {
    this.#next = undefined;
  }

  /** `work` handles its own errors. */
  async submit(work: () => Promise<void>): Promise<void> {
    this.#next = work;
    if (this.#isRunning) return;
    this.#isRunning = true;
    for (let next: typeof work | undefined = work; next; next = this.#next) {
      this.#next = undefined;
      await next();
    }
    this.#isRunning = false;
  }
}

/** The last finished result, which stays while the next is on its way. */
export function useLatest<T>(
  work: () => Promise<T>,
  inputs: unknown[],
): { value?: T; error?: unknown } {
  const queue = useMemo(() => new Latest(), []);
  const [outcome, setOutcome] = useState<{ value?: T; error?: unknown }>({});
  useEffect(() => {
    // The worker is shared, and may have been ended over someone else's work.
    const again = (error: unknown): Promise<T> =>
      isError(error, CancelledError) || isError(error, WorkerCrash)
        ? work()
        : Promise.reject(error);
    queue.submit(() =>
      work()
        .catch(again)
        .then(
          (value) => setOutcome({ value }),
          (error: unknown) => setOutcome({ error }),
        ),
    );
  }, inputs);
  return outcome;
}

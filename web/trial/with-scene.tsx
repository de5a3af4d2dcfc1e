import type { JSX } from 'preact';
import type { Trial } from '../../shared/types.js';
import type { Head } from '../state/head.js';
import { activity, attempts, cancel, head, solveAgain, trial } from '../state/trial.js';
import { ActivityBar } from '../ui/activity.js';

export interface Scene {
  head: Head;
  trial: Trial;
}

export function TrialActivity(): JSX.Element {
  // Each attempt starts its own bar, so a drag of many quick solves shows none.
  return (
    <ActivityBar
      key={attempts.value}
      activity={activity.value}
      onCancel={cancel}
      onRetry={solveAgain}
    />
  );
}

/** Shows progress until the head is prepared and there is a trial. */
export function WithScene({ children }: { children(scene: Scene): JSX.Element }): JSX.Element {
  if (head.value && trial.value) return children({ head: head.value, trial: trial.value });
  return (
    <div class="message">
      <p class="lead">Preparing the head</p>
      <p>
        Your browser is computing what the sensors would read from each of several thousand places
        in the brain.
      </p>
      <TrialActivity />
    </div>
  );
}

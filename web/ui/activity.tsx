import type { JSX } from 'preact';
import type { Activity } from '../state/trial.js';

interface ActivityProps {
  activity: Activity;
  onCancel(): void;
  onRetry(): void;
}

/** Progress with a way to cancel, or what went wrong. Style keeps short work from flashing it. */
export function ActivityBar({
  activity: { status, text, fraction },
  onCancel,
  onRetry,
}: ActivityProps): JSX.Element | null {
  if (status === 'idle') return null;
  const isWorking = status === 'working';
  return (
    <div key={status} class={`activity ${status}`} role={status === 'failed' ? 'alert' : undefined}>
      <span>{text}</span>
      {isWorking && (
        <progress aria-label={text} {...(fraction !== undefined && { value: fraction })} />
      )}
      <button type="button" onClick={isWorking ? onCancel : onRetry}>
        {isWorking ? 'Cancel' : 'Try again'}
      </button>
    </div>
  );
}

import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import icon from '../icon.svg?inline';
import { address, embedCode } from '../state/address.js';
import type { View } from '../state/link.js';
import { notify } from '../state/notices.js';
import { state } from '../state/store.js';
import { toggleTheme } from '../state/theme.js';
import { IconButton, type IconName } from './icons.js';
import { StateLink } from './state-link.js';

export const VIEW_NAMES: Record<View, string> = {
  explore: 'Explore',
  learn: 'Learn',
  play: 'Find it',
  reproduce: 'Reproduce',
  data: 'Your data',
};

function CopyButton({
  icon: name,
  label,
  text,
}: {
  icon: IconName;
  label: string;
  text(): string;
}): JSX.Element {
  const [isDone, setDone] = useState(false);
  const copy = async (): Promise<void> => {
    try {
      await navigator.clipboard.writeText(text());
      setDone(true);
      setTimeout(() => setDone(false), 1500);
    } catch {
      notify(`The browser did not allow copying. Select it here: ${text()}`);
    }
  };
  return (
    <IconButton icon={isDone ? 'check' : name} label={isDone ? 'Copied' : label} onClick={copy} />
  );
}

export function Header(): JSX.Element {
  const view = state.view.value;
  return (
    <header>
      <a class="brand" href="#v=1">
        <img src={icon} alt="" width="26" height="26" />
        qubo-meg
      </a>
      {/* Explore would show a task's truth. */}
      <nav aria-label="Views">
        {(Object.keys(VIEW_NAMES) as View[])
          .filter(() => !state.task.value)
          .map((id) => (
            <StateLink
              key={id}
              to={id === 'play' && view !== id ? { view: id, level: null } : { view: id }}
              isCurrent={id === view}
            >
              {VIEW_NAMES[id]}
            </StateLink>
          ))}
      </nav>
      <div class="tools">
        <CopyButton icon="link" label="Copy a link to this state" text={address} />
        {(view === 'explore' || view === 'learn') && (
          <CopyButton icon="embed" label="Copy HTML that embeds this figure" text={embedCode} />
        )}
        <IconButton icon="theme" label="Switch between light and dark" onClick={toggleTheme} />
      </div>
    </header>
  );
}

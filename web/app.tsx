/** The frame around the views. Only Explore is in the first load. */
import type { ComponentType, JSX } from 'preact';
import { useEffect, useErrorBoundary } from 'preact/hooks';
import { messageOf } from '../shared/errors.js';
import { VERSION } from '../shared/settings.js';
import { Explore } from './explore/explore.js';
import { useLatest } from './state/latest.js';
import { encodeLink, type View } from './state/link.js';
import { IS_ONE_FILE } from './state/one-file.js';
import { snapshot, state } from './state/store.js';
import { Header, VIEW_NAMES } from './ui/header.js';
import { Notices } from './ui/notices.js';
import { Tooltip } from './ui/tooltip.js';

const LOADERS: Record<Exclude<View, 'explore'>, () => Promise<ComponentType>> = {
  learn: async () => (await import('./learn/learn.js')).Learn,
  play: async () => (await import('./play/play.js')).Play,
  reproduce: async () => (await import('./reproduce/reproduce.js')).Reproduce,
  data: async () => (await import('./data/your-data.js')).YourData,
};

function Failure({ error }: { error: unknown }): JSX.Element {
  return (
    <div class="message" role="alert">
      <h1>This view could not be shown</h1>
      <p>{messageOf(error)}</p>
      <button type="button" class="primary" onClick={() => location.reload()}>
        Reload
      </button>
    </div>
  );
}

function LazyView({ view }: { view: keyof typeof LOADERS }): JSX.Element | null {
  const { value: Loaded, error } = useLatest(LOADERS[view], [view]);
  if (error) return <Failure error={error} />;
  return Loaded ? <Loaded /> : null;
}

function CurrentView({ view }: { view: View }): JSX.Element {
  const [error] = useErrorBoundary();
  if (error) return <Failure error={error} />;
  return view === 'explore' ? <Explore /> : <LazyView view={view} />;
}

function EmbedCredit(): JSX.Element {
  return (
    <a
      class="embed-credit"
      href={encodeLink({ ...snapshot.value, embed: null })}
      target="_blank"
      rel="noopener"
    >
      Open in qubo-meg ↗
    </a>
  );
}

export function App(): JSX.Element {
  const view = state.view.value;
  const isEmbedded = state.embed.value !== null;
  useEffect(() => {
    document.title = `${VIEW_NAMES[view]} · qubo-meg`;
  }, [view]);
  return (
    <>
      {!isEmbedded && <Header />}
      <Tooltip />
      <Notices />
      <main class={isEmbedded ? 'embedded' : undefined}>
        <CurrentView key={view} view={view} />
        {isEmbedded && <EmbedCredit />}
      </main>
      {!isEmbedded && (
        <footer>
          qubo-meg {VERSION} implements Ryou &amp; Kim (2026),{' '}
          <i>
            Quadratic Unconstrained Binary Optimization for Sparse Magnetoencephalography Source
            Localization
          </i>
          . Everything is computed on this device.{' '}
          {IS_ONE_FILE ? (
            "The credits and licences are at the end of this file's source."
          ) : (
            <>
              <a href="qubo-meg.html" download>
                Download it as one file
              </a>
              {' · '}
              <a href="CREDITS.md">Head model credits</a>
              {' · '}
              <a href="NOTICES.md">Licences</a>
            </>
          )}
        </footer>
      )}
    </>
  );
}

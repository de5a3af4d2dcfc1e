import '@fontsource-variable/inter/wght.css';
import './styles/base.css';
import './styles/controls.css';
import './styles/figures.css';
import './styles/explore.css';
import './styles/learn.css';
import './styles/reproduce.css';
import './styles/your-data.css';
import './styles/result.css';
import './styles/embedded.css';
import './styles/play.css';
import './styles/narrow.css';
import { render } from 'preact';
import { App } from './app.js';
import { keepForOffline } from './state/offline.js';
import { IS_ONE_FILE } from './state/one-file.js';
import { followLocation } from './state/store.js';
import { followTheme } from './state/theme.js';
import { startTrials } from './state/trial.js';

/** A module with one function that takes a SIMD vector and holds an empty `try`. */
const PROBE = [
  0, 97, 115, 109, 1, 0, 0, 0, 1, 5, 1, 96, 1, 123, 0, 3, 2, 1, 0, 10, 7, 1, 5, 0, 6, 64, 11, 11,
];

function Unsupported(): preact.JSX.Element {
  return (
    <main class="message">
      <h1>This browser cannot run qubo-meg</h1>
      <p>
        It lacks WebAssembly SIMD or exceptions, which the computation needs. Use Chrome or Edge
        111, Firefox 119, Safari 16.4, or anything newer.
      </p>
    </main>
  );
}

const root = document.getElementById('app') as HTMLElement;
root.replaceChildren();
followTheme();
if (globalThis.WebAssembly?.validate(new Uint8Array(PROBE))) {
  followLocation();
  startTrials();
  if (!IS_ONE_FILE && import.meta.env.PROD) keepForOffline();
  render(<App />, root);
} else {
  render(<Unsupported />, root);
}

import type { JSX } from 'preact';
import { DEFAULT_STATE, type Field } from '../state/link.js';
import { state } from '../state/store.js';
import { StateLink } from '../ui/state-link.js';
import { Explained } from '../ui/tooltip.js';
import { CASES, type Case } from './cases.js';

const VIEWING: Field[] = ['azimuth', 'elevation', 'zoom', 'inflated', 'helmet', 'time'];

function isShown(shown: Case): boolean {
  return Object.entries(shown.state).every(
    ([name, value]) =>
      VIEWING.includes(name as Field) ||
      JSON.stringify(state[name as Field].value) === JSON.stringify(value),
  );
}

export function Gallery(): JSX.Element {
  const current = CASES.find(isShown);
  return (
    <nav class="gallery" aria-label="Cases to try">
      <span class="note">Try</span>
      {CASES.map((one) => (
        <StateLink
          key={one.name}
          class="chip"
          to={{ ...DEFAULT_STATE, ...one.state }}
          isCurrent={one === current}
        >
          {one.name}
        </StateLink>
      ))}
      {current && (
        <p class="point">
          <Explained>{current.point}</Explained>
        </p>
      )}
    </nav>
  );
}

import type { JSX } from 'preact';
import { state, update } from '../state/store.js';
import { Toggle } from '../ui/controls.js';
import type { Anatomy } from './anatomy.js';
import { flyTo, STANDARD_VIEWS } from './camera.js';

export function BrainToolbar({
  anatomy,
  hasHelmet = false,
}: {
  anatomy: Anatomy;
  hasHelmet?: boolean;
}): JSX.Element {
  return (
    <div class="toolbar">
      <fieldset class="joined" aria-label="Standard views">
        {Object.entries(STANDARD_VIEWS).map(([name, [azimuth, elevation]]) => (
          <button type="button" key={name} onClick={() => flyTo(azimuth, elevation)}>
            {name}
          </button>
        ))}
      </fieldset>
      {anatomy.inflatedSources && (
        <Toggle isOn={state.inflated.value} onChange={(inflated) => update({ inflated })}>
          Inflate
        </Toggle>
      )}
      {hasHelmet && anatomy.helmet && (
        <Toggle isOn={state.helmet.value} onChange={(helmet) => update({ helmet })}>
          Helmet
        </Toggle>
      )}
    </div>
  );
}

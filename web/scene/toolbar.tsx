import type { Signal } from '@preact/signals';
import type { JSX } from 'preact';
import type { Anatomy } from '../state/anatomy.js';
import { state, update } from '../state/store.js';
import { Toggle } from '../ui/controls.js';
import { flyTo, STANDARD_VIEWS } from './camera.js';
import type { Side } from './painter.js';

export function BrainToolbar({
  anatomy,
  hasHelmet = false,
  onlySide,
}: {
  anatomy: Anatomy;
  hasHelmet?: boolean;
  /** With it, the inner side of each hemisphere is offered too. */
  onlySide?: Signal<Side | null>;
}): JSX.Element {
  const show = (side: Side | null, [azimuth, elevation]: readonly [number, number]): void => {
    if (onlySide) onlySide.value = side;
    flyTo(azimuth, elevation);
  };
  return (
    <div class="toolbar">
      <fieldset class="joined" aria-label="Standard views">
        {Object.entries(STANDARD_VIEWS).map(([name, view]) => (
          <button type="button" key={name} onClick={() => show(null, view)}>
            {name}
          </button>
        ))}
      </fieldset>
      {onlySide && anatomy.cortex && (
        <fieldset class="joined" aria-label="Medial views">
          {(['left', 'right'] as const).map((side) => (
            <Toggle
              key={side}
              isOn={onlySide.value === side}
              onChange={(isOn) =>
                show(isOn ? side : null, STANDARD_VIEWS[side === 'left' ? 'Right' : 'Left'])
              }
            >
              Inner {side}
            </Toggle>
          ))}
        </fieldset>
      )}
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

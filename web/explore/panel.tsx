/** The controls of Explore. */

import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { colourOf } from '../../shared/figures/palette.js';
import { METHOD_IDS, type MethodId, methodOf } from '../../shared/settings.js';
import { pointAt } from '../state/anatomy.js';
import type { Head } from '../state/head.js';
import { LINK_FIELDS, MOST_SOURCES, type PageState } from '../state/link.js';
import { addSource, changeSource, drawTrial, removeSource, sources } from '../state/sources.js';
import { state, update } from '../state/store.js';
import { isPhone } from '../state/theme.js';
import { trueCount } from '../state/trial.js';
import { NewTrialButton, NoiseSlider } from '../trial/controls.js';
import { NumberField, Select, Slider, Swatch, Toggle } from '../ui/controls.js';
import { IconButton } from '../ui/icons.js';
import { SolverSelect } from '../ui/solver-select.js';
import { StateLink } from '../ui/state-link.js';
import { Tuning } from './tuning.js';

const COUNTS = Array.from({ length: MOST_SOURCES + 1 }, (_, count): [number, string] => [
  count,
  `${count}`,
]);
const AS_TIMED = -0.1;

/** The upper source that is farthest from those already placed. */
function roomiestSource({ anatomy, info }: Head): number {
  const taken = sources.value.map(({ index }) => pointAt(anatomy.sources, index));
  let best = { index: 0, room: -Infinity };
  for (let index = 0; index < info.sources; index++) {
    const point = pointAt(anatomy.sources, index);
    const room = Math.min(60, ...taken.map((other) => other.distanceTo(point))) + 0.3 * point.z;
    if (room > best.room) best = { index, room };
  }
  return best.index;
}

/** Otherwise each source lies along the cortex's normal. */
function freeOrientations(isFree: boolean): void {
  update({
    placed: sources.value.map(({ tiltDeg: _tilt, turnDeg: _turn, ...rest }) => ({
      ...rest,
      ...(isFree && { tiltDeg: 0, turnDeg: 0 }),
    })),
  });
}

function SourceControls({ head }: { head: Head }): JSX.Element {
  return (
    <section>
      <h2>True sources</h2>
      <div class="row">
        <NumberField
          label="Seed"
          value={state.seed.value}
          schema={LINK_FIELDS.seed}
          onChange={(seed) => drawTrial(seed, trueCount.value)}
        />
        <Select
          label="Sources"
          value={trueCount.value}
          choices={COUNTS}
          onChange={(count) => drawTrial(state.seed.value, count)}
        />
        {!isPhone.value && <NewTrialButton />}
      </div>
      {sources.value.map(({ amplitudeNam, latencyMs, tiltDeg, turnDeg = 0 }, i) => (
        <fieldset class="source" key={i} aria-label={`Source ${i + 1}`}>
          <span class="number" aria-hidden="true">
            {i + 1}
          </span>
          <Slider
            label="Strength"
            min={0}
            max={150}
            value={amplitudeNam}
            shown={`${amplitudeNam} nAm`}
            onChange={(to) => changeSource(i, { amplitudeNam: to })}
          />
          <Slider
            label="Peak"
            min={0}
            max={350}
            value={latencyMs}
            shown={`${latencyMs} ms`}
            onChange={(to) => changeSource(i, { latencyMs: to })}
          />
          <IconButton
            icon="close"
            label={`Remove source ${i + 1}`}
            onClick={() => removeSource(i)}
          />
          {tiltDeg !== undefined && (
            <div class="pair turning">
              <Slider
                label="Tilt to radial"
                min={0}
                max={90}
                step={5}
                value={tiltDeg}
                shown={`${tiltDeg}°`}
                onChange={(to) => changeSource(i, { tiltDeg: to })}
              />
              <Slider
                label="Turn"
                min={0}
                max={360}
                step={5}
                value={turnDeg}
                shown={`${turnDeg}°`}
                onChange={(to) => changeSource(i, { turnDeg: to })}
              />
            </div>
          )}
        </fieldset>
      ))}
      <div class="row">
        <button type="button" onClick={() => addSource(roomiestSource(head))}>
          Add a source
        </button>
        <Toggle
          isOn={sources.value.some(({ tiltDeg }) => tiltDeg !== undefined)}
          onChange={freeOrientations}
        >
          Turn them
        </Toggle>
        {!state.ownHead.value && (
          <Toggle isOn={state.eeg.value} onChange={(eeg) => update({ eeg })}>
            Show EEG
          </Toggle>
        )}
      </div>
    </section>
  );
}

function Conditions(): JSX.Element {
  const correlation = state.correlation.value;
  const [shift, turn] = [state.headShiftMm.value, state.headTurnDeg.value];
  return (
    <section>
      <h2>Conditions</h2>
      {!isPhone.value && <NoiseSlider />}
      <Slider
        label="Correlation"
        min={AS_TIMED}
        max={1}
        step={0.1}
        value={correlation ?? AS_TIMED}
        shown={correlation?.toFixed(1) ?? 'as timed'}
        onChange={(to) => update({ correlation: to < 0 ? null : to })}
      />
      <div class="pair">
        <Slider
          label="Head shift"
          min={-10}
          max={10}
          value={shift}
          shown={`${shift} mm`}
          onChange={(headShiftMm) => update({ headShiftMm })}
        />
        <Slider
          label="Head turn"
          min={-10}
          max={10}
          value={turn}
          shown={`${turn}°`}
          onChange={(headTurnDeg) => update({ headTurnDeg })}
        />
      </div>
      <div class="row">
        <Toggle
          isOn={state.waveform.value === 'peak'}
          onChange={(isOn) => update({ waveform: isOn ? 'peak' : 'burst' })}
        >
          Slow peaks
        </Toggle>
        <Toggle isOn={state.mismatch.value} onChange={(mismatch) => update({ mismatch })}>
          Wrong head model
        </Toggle>
      </div>
    </section>
  );
}

function MethodChips(): JSX.Element {
  const chosen = state.methods.value;
  const toggle = (method: MethodId): void => {
    const methods = METHOD_IDS.filter((id) => chosen.includes(id) !== (id === method));
    if (methods.length > 0) update({ methods });
  };
  return (
    <div class="row chips">
      {METHOD_IDS.map((id) => (
        <Toggle key={id} isOn={chosen.includes(id)} onChange={() => toggle(id)}>
          <Swatch colour={colourOf(id)} />
          {methodOf(id).label}
        </Toggle>
      ))}
    </div>
  );
}

/** On a phone the panel is a long way down, so these stand right under the brain. */
export function NearControls(): JSX.Element {
  return (
    <>
      <div class="slider-and-button">
        <NoiseSlider />
        <NewTrialButton />
      </div>
      <MethodChips />
    </>
  );
}

function Methods(): JSX.Element {
  const chosen = state.methods.value;
  const setCount = (count: PageState['count']): void =>
    update({
      count,
      methods: METHOD_IDS.filter(
        (id) => chosen.includes(id) || (count === 'auto' && methodOf(id).countsSources),
      ),
    });
  return (
    <section>
      <h2>Methods</h2>
      {!isPhone.value && <MethodChips />}
      <div class="pair">
        <Select<PageState['count']>
          label="Sources to find"
          value={state.count.value}
          onChange={setCount}
          choices={[['true', 'True number'], ['auto', 'Let Refined count'], ...COUNTS.slice(1)]}
        />
        <SolverSelect value={state.solver.value} onChange={(solver) => update({ solver })} />
      </div>
    </section>
  );
}

export function Panel({ head }: { head: Head }): JSX.Element {
  const [isOpen, setOpen] = useState(false);
  return (
    <aside class="card panel" aria-label="Controls">
      <SourceControls head={head} />
      <Conditions />
      <Methods />
      <section>
        <StateLink class="button" to={{ view: 'play', level: 0, guess: [], revealed: false }}>
          Hide the truth, or set it as a task
        </StateLink>
      </section>
      <details onToggle={(event) => setOpen(event.currentTarget.open)}>
        <summary>Advanced settings</summary>
        {isOpen && <Tuning />}
      </details>
    </aside>
  );
}

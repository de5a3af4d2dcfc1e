/** The stage of the game: the player's dipoles, and their field beside the measured one. */

import type { JSX } from 'preact';
import { colourOf } from '../../shared/figures/palette.js';
import { inPercent, inTenths, inWhole } from '../../shared/formats/units.js';
import { methodOf, type PlacedSource } from '../../shared/settings.js';
import type { Score, Trial, TrueSource } from '../../shared/types.js';
import { readingsOf } from '../plots/field.js';
import { FieldMap } from '../plots/field-map.js';
import { msOf } from '../plots/time.js';
import { Brain } from '../scene/brain.js';
import type { Marker } from '../scene/markers.js';
import { BrainToolbar } from '../scene/toolbar.js';
import { useLatest } from '../state/latest.js';
import { MOST_SOURCES } from '../state/link.js';
import { placedAt } from '../state/sources.js';
import { state, update } from '../state/store.js';
import { currentAnswer, quboSettings, shownMethods } from '../state/trial.js';
import { cursorSample, SensorFigure } from '../trial/figures.js';
import { truthMarkers } from '../trial/source-marks.js';
import { type Scene, TrialActivity } from '../trial/with-scene.js';
import { colourLimit } from '../ui/colours.js';
import { Slider, Swatch } from '../ui/controls.js';
import { Figure } from '../ui/figure.js';
import { IconButton } from '../ui/icons.js';

const YOURS = '#7a4fd0';

interface Attempt {
  trial: Trial;
  dipoles: TrueSource[];
  fields: Record<'measured' | 'modelled', Float32Array>;
  /** Of what the true sources explain. */
  match: number;
  score: Score;
}

function useAttempt({ head: { worker, info }, trial }: Scene): Attempt | undefined {
  const guess = state.guess.value;
  return useLatest(async () => {
    const placed = guess.filter(({ index }) => index < info.sources);
    const { truth: dipoles } = await worker.call('simulate', { placed, noiseScale: 0 });
    const fit = (sources: TrueSource[]) =>
      [trial, { sources, holdsOrientations: true }, quboSettings.peek()] as const;
    const [fields, yours, best, score] = await Promise.all([
      worker.call('fields', ...fit(dipoles)),
      worker.call('explain', ...fit(dipoles)),
      worker.call('explain', ...fit(trial.truth)),
      worker.call('score', trial.truth, dipoles),
    ]);
    return {
      trial,
      dipoles,
      fields,
      score,
      match: Math.min(1, yours.goodnessOfFit / (best.goodnessOfFit || 1)),
    };
  }, [trial, guess]).value;
}

function change(place: number, to: Partial<PlacedSource>): void {
  update({ guess: state.guess.value.map((it, i) => (i === place ? { ...it, ...to } : it)) });
}

function remove(place: number): void {
  update({ guess: state.guess.value.toSpliced(place, 1) });
  // Its button goes, and the focus must not go with it.
  document.querySelector<HTMLElement>('.orbit')?.focus();
}

function add(index: number): void {
  if (state.guess.value.length < MOST_SOURCES)
    update({ guess: [...state.guess.value, { ...placedAt(index), tiltDeg: 0, turnDeg: 0 }] });
}

function Maps({ head, trial, attempt }: Scene & { attempt: Attempt }): JSX.Element {
  const { channels } = head.info;
  const sample = cursorSample(trial);
  const [measured = [], yours = []] = [attempt.fields.measured, attempt.fields.modelled].map(
    (values) =>
      readingsOf(
        channels.map((_, row) => values[row * trial.samples + sample] ?? 0),
        channels,
      ),
  );
  return (
    <Figure title="Fields" note={`at ${inWhole(msOf(trial, sample))} ms`} class="plot">
      <div class="maps">
        {Object.entries({ Measured: measured, Yours: yours }).map(([name, readings]) => (
          <div key={name}>
            <FieldMap
              channels={channels}
              readings={readings}
              limit={colourLimit(readings) || colourLimit(measured)}
              label={`${name} field`}
            />
            <span class="note">{name}</span>
          </div>
        ))}
      </div>
    </Figure>
  );
}

function Distances({ attempt, trial }: { attempt: Attempt; trial: Trial }): JSX.Element {
  const rows = [
    { name: 'You', colour: YOURS, score: attempt.trial === trial ? attempt.score : undefined },
    ...shownMethods.value.map((id) => ({
      name: methodOf(id).label,
      colour: colourOf(id),
      score: currentAnswer(id)?.score,
    })),
  ];
  return (
    <table class="distances">
      <thead>
        <tr>
          <th>Found by</th>
          <th>Off by (mm)</th>
        </tr>
      </thead>
      <tbody>
        {rows.map(({ name, colour, score }) => (
          <tr key={name}>
            <th scope="row">
              <Swatch colour={colour} />
              {name}
            </th>
            <td>
              {score
                ? score.pairs.map((pair) => inTenths(pair.distanceMm)).join(' and ') || 'no answer'
                : '…'}
            </td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}

export function Board({ children, ...scene }: Scene & { children: JSX.Element }): JSX.Element {
  const { anatomy, info } = scene.head;
  const attempt = useAttempt(scene);
  const [guess, isRevealed] = [
    state.guess.value.filter(({ index }) => index < info.sources),
    state.revealed.value,
  ];
  const count = scene.trial.truth.length;
  const yours = guess.map(
    ({ index }, i): Marker => ({
      at: index,
      kind: 'estimate',
      colour: YOURS,
      label: isRevealed ? '' : `${i + 1}`,
      orientation: attempt?.dipoles[i]?.orientation,
    }),
  );
  const theirs = shownMethods.value.flatMap((id) =>
    (currentAnswer(id)?.estimate.sources ?? []).map(
      ({ index }): Marker => ({ at: index, kind: 'estimate', colour: colourOf(id) }),
    ),
  );
  return (
    <div class="play">
      <Figure
        title={count === 1 ? 'One source is hidden' : `${count} sources are hidden`}
        class="hero"
        tools={<BrainToolbar anatomy={anatomy} />}
      >
        <Brain
          anatomy={anatomy}
          label="The cortex with your dipoles"
          markers={isRevealed ? [...theirs, ...yours, ...truthMarkers()] : yours}
          onPick={isRevealed ? undefined : add}
          handles={
            isRevealed
              ? []
              : guess.map(({ index }, i) => ({
                  index,
                  onMove: (to) => change(i, { index: to }),
                  onRemove: () => remove(i),
                }))
          }
        />
        <p class="hint">
          {isRevealed
            ? 'Rings are the truth.'
            : 'Click the cortex to place a dipole, and drag it. Drag elsewhere to turn the head.'}
        </p>
        <TrialActivity />
      </Figure>
      <div class="card panel">
        <section>
          <p class="finding" role="status">
            Your field matches <b>{inPercent(attempt?.match ?? 0)}</b> as well as the true one. Its
            strength is set for you.
          </p>
          {!isRevealed &&
            guess.map(({ turnDeg = 0 }, i) => (
              <fieldset class="slider-and-button" key={i} aria-label={`Dipole ${i + 1}`}>
                <Slider
                  label={`Turn dipole ${i + 1}`}
                  min={0}
                  max={180}
                  step={5}
                  value={turnDeg}
                  shown={`${turnDeg}°`}
                  onChange={(to) => change(i, { tiltDeg: 0, turnDeg: to })}
                />
                <IconButton
                  icon="close"
                  label={`Remove dipole ${i + 1}`}
                  onClick={() => remove(i)}
                />
              </fieldset>
            ))}
          {isRevealed && attempt && <Distances attempt={attempt} trial={scene.trial} />}
        </section>
        {children}
      </div>
      {attempt && <Maps {...scene} attempt={attempt} />}
      <SensorFigure {...scene} />
    </div>
  );
}

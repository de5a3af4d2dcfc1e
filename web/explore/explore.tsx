import type { JSX } from 'preact';
import { colourOf } from '../../shared/figures/palette.js';
import { methodOf } from '../../shared/settings.js';
import { BrainToolbar } from '../scene/toolbar.js';
import { state } from '../state/store.js';
import { isPhone } from '../state/theme.js';
import { answers, currentAnswer, status } from '../state/trial.js';
import { CoursesFigure, FieldFigure, SensorFigure } from '../trial/figures.js';
import { MethodPanels } from '../trial/method-panels.js';
import { type Scene, TrialActivity, WithScene } from '../trial/with-scene.js';
import { Figure } from '../ui/figure.js';
import { CountOdds, SourceTable } from '../ui/source-table.js';
import { EegFigure } from './eeg-figure.js';
import { Gallery } from './gallery.js';
import { NearControls, Panel } from './panel.js';
import { hidesAnswers, Tour } from './tour.js';

function Hero(scene: Scene): JSX.Element {
  return (
    <Figure
      title="Where are the sources?"
      note="Rings are the truth, and discs what a method finds."
      class="hero"
      tools={<BrainToolbar anatomy={scene.head.anatomy} hasHelmet />}
    >
      <MethodPanels {...scene} hasHelmet hidesAnswers={hidesAnswers()} />
      {isPhone.value && !state.embed.value && <NearControls />}
      <p class="hint">
        Drag a ring to move its source. Click the cortex to add one. Drag elsewhere to turn.
      </p>
      <TrialActivity />
    </Figure>
  );
}

function Findings(): JSX.Element {
  const solved = state.methods.value.flatMap((method) => {
    const answer = answers.value[method];
    return answer ? { ...answer, method } : [];
  });
  const rows = solved.flatMap(({ method, estimate, score }) =>
    estimate.sources.map((source, e) => ({
      ...source,
      name: methodOf(method).label,
      colour: colourOf(method),
      radiusMm: source.region?.radiusMm,
      errorMm: score.pairs.find((pair) => pair.estimate === e)?.distanceMm,
    })),
  );
  const isOverestimated = solved.some(({ trial, estimate }) =>
    estimate.sources.some(
      ({ peakNam }) =>
        trial.truth.length > 0 && trial.truth.every((it) => peakNam > 1.5 * it.amplitudeNam),
    ),
  );
  const isStale = solved.some(({ method }) => !currentAnswer(method));
  return (
    <div class={`card findings${isStale ? ' stale' : ''}`}>
      {rows.length > 0 && <SourceTable rows={rows} />}
      {solved.map(({ method, estimate }) => (
        <div key={method}>
          {estimate.countProbabilities && <CountOdds probabilities={estimate.countProbabilities} />}
          {estimate.warnings.map((warning) => (
            <p class="note" key={warning}>
              {methodOf(method).label}: {warning}
            </p>
          ))}
        </div>
      ))}
      {isOverestimated && (
        <p class="note">
          A found strength is far above the true ones. That comes of noise along a direction that
          the sensors barely see, or of two neighbours that cancel each other.
        </p>
      )}
      <p class="note">
        The error is the mean distance from true to found sources, plus 50 mm for each one too many
        or too few, shared among the true ones. Dashed marks are on the far side.
      </p>
    </div>
  );
}

const EMBEDS = {
  brain: Hero,
  lesson: Hero,
  traces: SensorFigure,
  field: FieldFigure,
  courses: CoursesFigure,
};

function Layout(scene: Scene): JSX.Element {
  const Embedded = state.embed.value && EMBEDS[state.embed.value];
  if (Embedded) return <Embedded {...scene} />;
  return (
    <div class="explore">
      <div class="stage">
        <Gallery />
        <Hero {...scene} />
      </div>
      <Panel head={scene.head} />
      <div class="strip">
        <SensorFigure {...scene} />
        <FieldFigure {...scene} />
        {state.eeg.value && !state.ownHead.value && <EegFigure {...scene} />}
        <CoursesFigure {...scene} />
      </div>
      <Findings />
    </div>
  );
}

export function Explore(): JSX.Element {
  return (
    <div class="view" data-status={status.value}>
      <h1 class="unseen">Explore</h1>
      {!state.embed.value && <Tour />}
      <WithScene>{(scene) => <Layout {...scene} />}</WithScene>
    </div>
  );
}

/** Each method's answer to the current trial, on a brain of its own. */

import type { JSX } from 'preact';
import { useMemo } from 'preact/hooks';
import { colourOf } from '../../shared/figures/palette.js';
import { type MethodId, methodOf } from '../../shared/settings.js';
import { displayOf, smoother } from '../plots/field.js';
import { Brain } from '../scene/brain.js';
import type { Marker } from '../scene/markers.js';
import { paintOfEstimate } from '../scene/paints.js';
import type { Head } from '../state/head.js';
import { addSource, sources } from '../state/sources.js';
import { state } from '../state/store.js';
import { answers, currentAnswer, shownMethods } from '../state/trial.js';
import { Swatch } from '../ui/controls.js';
import { termOf } from '../ui/glossary.js';
import { useReadings } from './figures.js';
import { sourceHandles, truthMarkers } from './source-marks.js';
import type { Scene } from './with-scene.js';

const HELMET_SMOOTHING_MM = 17;
const helmetSmoothers = new WeakMap<Head, ReturnType<typeof smoother>>();

function useHelmetField(scene: Scene, isShown: boolean): Float32Array | null {
  const { head } = scene;
  const { readings, limit } = useReadings(scene);
  return useMemo(() => {
    if (!isShown || !head.anatomy.helmet) return null;
    const smooth =
      helmetSmoothers.get(head) ??
      smoother(
        head.anatomy.helmet.positions,
        displayOf(head.info.channels).positions,
        HELMET_SMOOTHING_MM,
      );
    helmetSmoothers.set(head, smooth);
    return smooth(readings.map((reading) => reading / (0.85 * limit || 1)));
  }, [head, readings, limit, isShown]);
}

interface PanelProps {
  head: Head;
  method: MethodId;
  field: Float32Array | null;
  hidesAnswer: boolean;
}

function MethodPanel({ method, field, hidesAnswer, head }: PanelProps): JSX.Element {
  const answer = hidesAnswer ? undefined : answers.value[method];
  const { label } = methodOf(method);
  const colour = colourOf(method);
  const found = answer?.estimate.sources ?? [];
  const paint = useMemo(
    () => answer && paintOfEstimate(answer.estimate, colour, head.info.sources),
    [answer, colour, head],
  );
  const lines = answer?.score.pairs.flatMap((pair) => {
    const [from, to] = [found[pair.estimate]?.index, sources.value[pair.truth]?.index];
    return from === undefined || to === undefined ? [] : { from, to, colour };
  });
  return (
    <div
      class={`method-panel${currentAnswer(method) || hidesAnswer ? '' : ' stale'}`}
      data-method={method}
    >
      <Brain
        anatomy={head.anatomy}
        label={`The cortex with the true sources and ${label}'s`}
        paint={paint}
        field={field}
        lines={lines}
        markers={[
          ...truthMarkers(),
          ...found.map(
            ({ index, region }): Marker => ({
              at: index,
              kind: 'estimate',
              colour,
              radiusMm: region?.radiusMm,
            }),
          ),
        ]}
        handles={sourceHandles()}
        onPick={addSource}
      />
      <p class="verdict">
        <span {...termOf(label)}>
          <Swatch colour={colour} />
          {label}
        </span>
        {answer && (
          <>
            <b class="error">{answer.score.errorMm.toFixed(1)} mm</b>
            <span class="note">error</span>
          </>
        )}
      </p>
    </div>
  );
}

/** The chosen methods side by side, under one camera. */
export function MethodPanels({
  hasHelmet = false,
  hidesAnswers = false,
  ...scene
}: Scene & { hasHelmet?: boolean; hidesAnswers?: boolean }): JSX.Element {
  const methods = shownMethods.value;
  const field = useHelmetField(scene, hasHelmet && state.helmet.value);
  return (
    <div class="method-panels" data-count={methods.length}>
      {methods.map((method) => (
        <MethodPanel
          key={method}
          method={method}
          field={field}
          hidesAnswer={hidesAnswers}
          head={scene.head}
        />
      ))}
    </div>
  );
}

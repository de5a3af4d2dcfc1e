import type { JSX } from 'preact';
import { useEffect } from 'preact/hooks';
import { settingsFor, simulationOf } from '../../shared/experiments/plan.js';
import type { TrialRecord } from '../../shared/experiments/records.js';
import { figureFile } from '../../shared/figures/downloads.js';
import type { Figure as Drawing } from '../../shared/figures/frame.js';
import { ownHead } from '../state/head.js';
import { DEFAULT_STATE, type PageState } from '../state/link.js';
import { go } from '../state/store.js';
import { download } from '../ui/download.js';
import { Figure } from '../ui/figure.js';
import { useSize } from '../ui/use-size.js';
import type { Results } from './results.js';

/** The state in which Explore shows a record's trial, solved as it was. */
export function stateOf({ plan }: Results, record: TrialRecord): PageState {
  const condition = plan.conditions.find(
    ({ sources, nave }) => sources === record.sources && nave === record.nave,
  );
  const simulation = simulationOf(plan, record.trial, condition ?? DEFAULT_STATE);
  const { method, sources: _count, ...tuning } = settingsFor(plan, record.method, simulation);
  return {
    ...DEFAULT_STATE,
    ...tuning,
    ...simulation,
    methods: [method],
    ownHead: ownHead.peek() !== null,
    experiment: plan.experiment,
    trials: plan.trials,
  };
}

export function ResultFigure({
  drawing,
  results,
}: {
  drawing: Drawing;
  results: Results;
}): JSX.Element {
  const [holder, { width }] = useSize<HTMLDivElement>();
  useEffect(() => {
    if (width === 0) return;
    // A task of its own, so that several figures never make one long one.
    const timer = setTimeout(() => {
      const plot = drawing.draw({
        document,
        width,
        // A link cannot carry a recording.
        onPick:
          results.plan.experiment === 'recorded'
            ? undefined
            : (record) => go(stateOf(results, record)),
      });
      plot.setAttribute('aria-hidden', 'true');
      holder.current?.replaceChildren(plot);
    });
    return () => clearTimeout(timer);
  }, [results, drawing.id, width]);
  return (
    <Figure
      title={drawing.title}
      onSave={() => download(figureFile(drawing, results.summary, document))}
    >
      <div
        class="drawing"
        ref={holder}
        role="img"
        aria-label={`${drawing.title}. The saved summary holds its figures.`}
      />
      <p class="note">{drawing.key}</p>
    </Figure>
  );
}

import type { JSX } from 'preact';
import overview from '../../public/runs/overview.json';
import { ALL_EXPERIMENTS, DESIGNS, type ExperimentName } from '../../shared/experiments/designs.js';
import { PAPER } from '../../shared/formats/citations.js';
import { IS_ONE_FILE } from '../state/one-file.js';
import { state } from '../state/store.js';
import { termOf } from '../ui/glossary.js';
import { StateLink } from '../ui/state-link.js';
import { Explained } from '../ui/tooltip.js';
import { Actions, RunProgress, RunSettings } from './launcher.js';
import { plansOf } from './plans.js';
import { shareDone } from './run.js';
import { Section } from './section.js';

function Overview(): JSX.Element {
  return (
    <section class="overview" aria-label="Summary">
      <div class="opening">
        <div>
          <h1>Does the paper reproduce?</h1>
          <p class="lead">
            <Explained>{overview.headline}</Explained>
          </p>
        </div>
        <Actions />
      </div>
      <div class="parts">
        {overview.parts.map(({ title, points }) => (
          <div class="card" key={title}>
            <h2>{title}</h2>
            {points.map(({ lead, text }) => (
              <p key={lead}>
                <b {...termOf(lead)}>{lead}</b> {text}
              </p>
            ))}
          </div>
        ))}
      </div>
      <p class="note">
        {overview.origin}{' '}
        {IS_ONE_FILE ? (
          PAPER
        ) : (
          <>
            Read about <a href="docs/method.md">the method</a> and{' '}
            <a href="docs/reproduction.md">this replication</a>. The paper:{' '}
            <a href="CITATION.txt">{PAPER}</a>
          </>
        )}
      </p>
    </section>
  );
}

function Tab({ experiment }: { experiment: ExperimentName }): JSX.Element {
  return (
    <StateLink class="tab" to={{ experiment }} isCurrent={experiment === state.experiment.value}>
      {DESIGNS[experiment].title}
      <span class="bar main">
        <span style={{ width: `${100 * shareDone(plansOf(experiment).current)}%` }} />
      </span>
    </StateLink>
  );
}

export function Reproduce(): JSX.Element {
  return (
    <div class="view reproduce">
      <Overview />
      <RunSettings />
      <nav class="tabs" aria-label="Experiments">
        {ALL_EXPERIMENTS.map((experiment) => (
          <Tab key={experiment} experiment={experiment} />
        ))}
      </nav>
      <Section key={state.experiment.value} experiment={state.experiment.value} />
      <RunProgress />
    </div>
  );
}

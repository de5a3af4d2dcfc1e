import 'katex/dist/katex.min.css';
import katex from 'katex';
import type { JSX } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import { BrainToolbar } from '../scene/toolbar.js';
import { state } from '../state/store.js';
import { status } from '../state/trial.js';
import { NewTrialButton } from '../trial/controls.js';
import type { Scene } from '../trial/with-scene.js';
import { TrialActivity, WithScene } from '../trial/with-scene.js';
import { Scroller } from '../ui/controls.js';
import { Figure } from '../ui/figure.js';
import { StateLink } from '../ui/state-link.js';
import { Explained } from '../ui/tooltip.js';
import { ambiguity } from './ambiguity.js';
import { annealing } from './annealing.js';
import { failure } from './failure.js';
import { field } from './field.js';
import type { Lesson } from './lesson.js';
import { quantum } from './quantum.js';
import { qubo } from './qubo.js';
import { screening } from './screening.js';
import { whitening } from './whitening.js';

const LESSONS = [field, ambiguity, whitening, screening, qubo, annealing, failure, quantum];

function Formula({ tex }: { tex: string }): JSX.Element {
  const holder = useRef<HTMLDivElement>(null);
  useEffect(() => {
    if (holder.current) katex.render(tex, holder.current, { displayMode: true });
  }, [tex]);
  return (
    <Scroller label="Formula">
      <div class="formula" ref={holder} />
    </Scroller>
  );
}

function LessonFigure({ lesson, scene }: { lesson: Lesson; scene: Scene }): JSX.Element {
  return (
    <Figure
      title={lesson.name}
      class="lesson-figure"
      tools={lesson !== whitening && <BrainToolbar anatomy={scene.head.anatomy} />}
    >
      <lesson.Figure {...scene} />
      <TrialActivity />
    </Figure>
  );
}

export function Learn(): JSX.Element {
  const number = state.lesson.value;
  const lesson = LESSONS[number - 1] ?? field;
  const heading = useRef<HTMLHeadingElement>(null);
  const shown = useRef(number);
  // Another lesson is another page, which is read from its top.
  useEffect(() => {
    if (shown.current === number || !heading.current) return;
    shown.current = number;
    heading.current.focus({ preventScroll: true });
    scrollTo(0, 0);
  }, [number]);
  const figure = (
    <WithScene>{(scene) => <LessonFigure key={number} lesson={lesson} scene={scene} />}</WithScene>
  );
  if (state.embed.value) {
    return (
      <div class="view" data-status={status.value}>
        <h1 class="unseen">{lesson.title}</h1>
        {figure}
      </div>
    );
  }
  return (
    <div class="view learn" data-status={status.value}>
      <nav class="lessons" aria-label="Lessons">
        {LESSONS.map(({ name }, i) => (
          <StateLink
            key={name}
            class="chip"
            to={{ lesson: i + 1, step: null }}
            isCurrent={i + 1 === number}
          >
            <b>{i + 1}</b> {name}
          </StateLink>
        ))}
      </nav>
      <article>
        <h1 tabIndex={-1} ref={heading}>
          {lesson.title}
        </h1>
        {lesson.paragraphs.map((paragraph) => (
          <p key={paragraph}>
            <Explained>{paragraph}</Explained>
          </p>
        ))}
        <Formula tex={lesson.formula} />
        <p class="note">
          <Explained>{lesson.legend}</Explained>
        </p>
      </article>
      {figure}
      <div class="task">
        <p>
          <b>Try this.</b> {lesson.task}
        </p>
        <div class="row">
          <NewTrialButton />
          {number < LESSONS.length && (
            <StateLink class="button" to={{ lesson: number + 1, step: null }}>
              Next lesson →
            </StateLink>
          )}
        </div>
      </div>
    </div>
  );
}

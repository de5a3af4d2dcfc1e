/** Find the source: the game, and a teacher's task, which is the same with a prompt. */
import type { JSX } from 'preact';
import { useEffect } from 'preact/hooks';
import { messageOf } from '../../shared/errors.js';
import { notify } from '../state/notices.js';
import { state, update } from '../state/store.js';
import { status } from '../state/trial.js';
import { NoiseSlider } from '../trial/controls.js';
import type { Scene } from '../trial/with-scene.js';
import { WithScene } from '../trial/with-scene.js';
import { Toggle } from '../ui/controls.js';
import { Explained } from '../ui/tooltip.js';
import { Board } from './board.js';
import { LEVELS, puzzleOf } from './levels.js';
import { HandIn, TeacherTools } from './tasks.js';

const RULES =
  'Place and turn dipoles until their field looks like the measured one. A dipole lies midway between a red patch and a blue one, and deeper where they are far apart.';

function Game(scene: Scene): JSX.Element {
  const [isTask, level, isRevealed] = [state.task.value, state.level.value, state.revealed.value];
  const start = (to: number): Promise<void> =>
    puzzleOf(to, scene.head).then(update, (error: unknown) => notify(messageOf(error)));
  const isWaiting = level === null && !isTask;
  useEffect(() => {
    if (isWaiting) start(1);
  }, [isWaiting]);
  const reveal = (
    <button
      type="button"
      class="primary"
      onClick={() =>
        isRevealed && !isTask
          ? start(Math.min(LEVELS.length, (level ?? 0) + 1))
          : update({ revealed: !isRevealed })
      }
    >
      {!isRevealed ? 'Reveal the truth' : isTask ? 'Hide the truth' : 'Next puzzle'}
    </button>
  );
  return (
    <>
      <div class="card brief">
        {state.prompt.value && <p class="prompt">{state.prompt.value}</p>}
        <p>
          <Explained>{RULES}</Explained>
        </p>
        {!isTask && (
          <div class="row chips">
            {LEVELS.map(({ name }, i) => (
              <Toggle
                key={name}
                isOn={level === i + 1}
                onChange={() => start(i + 1)}
              >{`${i + 1}. ${name}`}</Toggle>
            ))}
          </div>
        )}
      </div>
      {!isWaiting && (
        <Board {...scene}>
          <section>
            {isTask && <HandIn />}
            {isTask && !state.locked.value && <NoiseSlider />}
            {!(isTask && state.locked.value) && reveal}
          </section>
        </Board>
      )}
      {!isTask && !state.embed.value && <TeacherTools head={scene.head} />}
    </>
  );
}

export function Play(): JSX.Element {
  return (
    <div class="view game" data-status={status.value}>
      <h1 class="unseen">Find the source</h1>
      <WithScene>{(scene) => <Game {...scene} />}</WithScene>
    </div>
  );
}

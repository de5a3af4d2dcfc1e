import type { JSX } from 'preact';
import { useMemo, useRef } from 'preact/hooks';
import type { Annealing, Qubo } from '../../shared/types.js';
import { Traces } from '../plots/traces.js';
import { Brain } from '../scene/brain.js';
import type { Marker } from '../scene/markers.js';
import { useLatest } from '../state/latest.js';
import { state, update } from '../state/store.js';
import { quboSettings } from '../state/trial.js';
import { truthMarkers } from '../trial/source-marks.js';
import type { Scene } from '../trial/with-scene.js';
import { Choice } from '../ui/controls.js';
import { IconButton } from '../ui/icons.js';
import { usePlayback } from '../ui/use-playback.js';
import { ACCENT, energyOf, HIGHLIGHT, type Lesson, QUIET, signed } from './lesson.js';
import { Part } from './parts.js';

const READS = 50;
const MOST_STEPS = 2000;
const SECONDS_PER_RUN = 12;
/** Energies nearer the best than this are drawn at it, since the axis is logarithmic. */
const FLOOR = 1e-4;

const power = (exponent: number): string => String(Number((10 ** exponent).toPrecision(1)));

function useRuns({
  head,
  trial,
}: Scene): { qubo: Qubo; paper: Annealing; fast: Annealing } | undefined {
  const given = quboSettings.value;
  return useLatest(async () => {
    const settings = {
      ...given,
      cardinality: given.cardinality === 'exact-k' ? 'soft-k' : given.cardinality,
      reads: READS,
      fastReads: Math.ceil(READS / Number(given.sources)),
      sweeps: Math.min(given.sweeps, MOST_STEPS),
      fastSteps: Math.min(given.fastSteps, MOST_STEPS),
    } as const;
    const run = (solver: 'paper' | 'fast'): Promise<Annealing> =>
      head.worker.call('anneal', trial, { ...settings, solver }, { record: true });
    return {
      qubo: await head.worker.call('buildQubo', trial, settings),
      paper: await run('paper'),
      fast: await run('fast'),
    };
  }, [head, trial, given]).value;
}

/** Where a read ends, and how high the wall is that single flips must cross. */
function trap(qubo: Qubo, last: number[], { energy, support }: Annealing): string {
  const gap = energyOf(qubo, last) - energy;
  const flipped = (i: number): number[] =>
    support.includes(i) ? support.filter((other) => other !== i) : [...support, i];
  const wall = Math.min(...qubo.candidates.map((_, i) => energyOf(qubo, flipped(i)))) - energy;
  const ending = gap < 1e-6 ? 'on' : `${signed(gap)} above`;
  return `This read ends ${ending} the best state. Every state one flip from the best is at least ${signed(wall)} higher.`;
}

function AnnealingLesson(scene: Scene): JSX.Element {
  const runs = useRuns(scene);
  const kind = state.annealer.value;
  const run = runs?.[kind];
  const steps = run?.steps ?? [];
  const best = runs && (runs.fast.energy <= runs.paper.energy ? runs.fast : runs.paper);
  const place = Math.max(0, Math.min(state.step.value ?? Infinity, steps.length - 1));
  const position = useRef(0);
  const [isPlaying, setPlaying] = usePlayback((seconds) => {
    position.current = Math.min(
      steps.length - 1,
      position.current + (seconds * steps.length) / SECONDS_PER_RUN,
    );
    update({ step: Math.max(0, Math.floor(position.current)) });
    return position.current < steps.length - 1;
  });
  const seek = (to: number): void => {
    position.current = Math.max(0, Math.round(to));
    update({ step: position.current });
  };
  const series = useMemo(
    () => [
      {
        lines: [
          steps.map(({ energy }) => Math.log10(Math.max(FLOOR, energy - (best?.energy ?? 0)))),
        ],
        colour: ACCENT,
        width: 1.25,
      },
      {
        lines: [steps.map(({ temperature }) => Math.log10(temperature))],
        isDashed: true,
        width: 1.25,
      },
    ],
    [run, best],
  );

  const [now, before] = [steps[place], steps[place - 1]?.support ?? []];
  const on = now?.support ?? [];
  const source = (variable: number): number => runs?.qubo.candidates[variable] ?? 0;
  const [came, went] = [
    on.filter((i) => !before.includes(i)),
    before.filter((i) => !on.includes(i)),
  ];
  const hits = run?.readEnergies.filter((energy) => energy < (best?.energy ?? 0) + 1e-6).length;
  const unit = kind === 'paper' ? 'Sweep' : 'Step';
  return (
    <div class="split">
      <Part caption="Discs: the switches that are on. Orange ones have just come on.">
        <Brain
          anatomy={scene.head.anatomy}
          label="The cortex with the annealer's state"
          dots={[{ at: runs?.qubo.candidates ?? [], colour: QUIET }]}
          markers={[
            ...truthMarkers(),
            ...on.map(
              (i): Marker => ({
                at: source(i),
                kind: 'estimate',
                colour: came.includes(i) ? HIGHLIGHT : ACCENT,
              }),
            ),
          ]}
        />
      </Part>
      {runs && best && now && (
        <div class="side">
          <Choice
            label="Moves"
            value={kind}
            onChange={(annealer) => update({ annealer, step: null })}
            choices={[
              ['paper', 'Single flips'],
              ['fast', 'Relocation'],
            ]}
          />
          <Part caption="Blue: energy above the best state. Dashed: temperature.">
            <Traces
              series={series}
              x={{ first: 0, step: 1, label: unit }}
              y={{ label: 'Relative energy', format: power, wholeTicks: true, room: 58 }}
              label="Energy and temperature during one read"
              cursor={place}
              onScrub={seek}
            />
          </Part>
          <div class="transport">
            <IconButton
              icon={isPlaying ? 'pause' : 'play'}
              label={isPlaying ? 'Pause' : 'Play'}
              onClick={() => {
                seek(place === steps.length - 1 ? 0 : place);
                setPlaying(!isPlaying);
              }}
            />
            <button type="button" onClick={() => seek((place + 1) % steps.length)}>
              Step
            </button>
            <input
              type="range"
              aria-label={unit}
              min={0}
              max={steps.length - 1}
              value={place}
              onInput={(event) => seek(event.currentTarget.valueAsNumber)}
            />
          </div>
          <p class="note readout">
            {unit} {place}: temperature {now.temperature.toPrecision(2)}, energy{' '}
            {signed(now.energy)}. {on.length} on; {came.length} came and {went.length} went.
          </p>
          <p class="finding">
            {trap(runs.qubo, steps.at(-1)?.support ?? [], best)}{' '}
            <b>
              {hits} of {run?.readEnergies.length}
            </b>{' '}
            reads find the best.
          </p>
        </div>
      )}
    </div>
  );
}

export const annealing: Lesson = {
  name: 'Annealing',
  title: 'Cooling into a minimum',
  paragraphs: [
    'An annealer makes random changes. It keeps every one that lowers the energy, and some that raise it: many while it is hot, and fewer as it cools. One run is called a read.',
    'The paper’s annealer flips one switch at a time. To trade a source for its neighbour, it must lose that field or count it twice on the way, which costs much energy. So the strong sources stick while it is still too hot to tell neighbours apart, though weak switches flicker to the very end. Moving a source in one step has no such wall.',
  ],
  formula: String.raw`P(\text{accept}) = \min\!\big(1,\; e^{-\Delta E / T}\big)`,
  legend: 'ΔE is what a change adds to the energy, and T is the temperature.',
  task: 'Play the single flips, and watch them thin out to a few. Then switch to relocation, and compare how many reads find the best state.',
  Figure: AnnealingLesson,
};

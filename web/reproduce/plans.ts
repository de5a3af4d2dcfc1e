/** From the link to the runs that it asks for: the unchanged one, the changed one, and a sweep. */
import { signal } from '@preact/signals';
import * as v from 'valibot';
import { messageOf } from '../../shared/errors.js';
import { DESIGNS, type ExperimentName } from '../../shared/experiments/designs.js';
import { type Plan, planExperiment } from '../../shared/experiments/plan.js';
import { RECORDED_FIELDS } from '../../shared/settings.js';
import type { LabInputs } from '../../shared/workers/lab.js';
import { ownHead } from '../state/head.js';
import { DEFAULT_STATE, LINK_FIELDS, TUNING_NAMES } from '../state/link.js';
import { state, valuesOf } from '../state/store.js';

export const SIMULATION_LABELS = {
  sources: 'True sources',
  nave: 'Averaged epochs',
  noiseScale: 'Noise scale',
  waveform: 'Waveform',
  correlation: 'Correlation',
  mismatch: 'Wrong head model',
  headShiftMm: 'Head shift (mm)',
  headTurnDeg: 'Head turn (°)',
};
export type SimulationName = keyof typeof SIMULATION_LABELS;
export const CHANGEABLE = [
  ...(Object.keys(SIMULATION_LABELS) as SimulationName[]),
  ...TUNING_NAMES,
];
export type Changeable = (typeof CHANGEABLE)[number];

/** Beyond this ratio of its ends, a sweep takes equal factors and not equal steps. */
const WIDE_SWEEP = 20;

/** The recording of the `recorded` experiment, with the files that came with it. */
export const background = signal<LabInputs | null>(null);

export const headOf = (experiment: ExperimentName): LabInputs | null =>
  experiment === 'recorded' ? background.value : ownHead.value;

export function changes(): [Changeable, unknown][] {
  const values = valuesOf(CHANGEABLE);
  return CHANGEABLE.filter((name) => values[name] !== DEFAULT_STATE[name]).map((name) => [
    name,
    values[name],
  ]);
}

function planWith(experiment: ExperimentName, changed: [Changeable, unknown][]): Plan {
  const some = (isWanted: (name: string) => boolean): object =>
    Object.fromEntries(changed.filter(([name]) => isWanted(name)));
  return planExperiment({
    experiment,
    reading: state.reading.value,
    isOwnHead: headOf(experiment) !== null,
    trials: Math.ceil(state.trials.value * (DESIGNS[experiment].trialShare ?? 1)),
    settings: some((name) => !(name in SIMULATION_LABELS)),
    trial: some(
      (name) => name in SIMULATION_LABELS && (experiment !== 'recorded' || name in RECORDED_FIELDS),
    ),
  });
}

function sweptValues(name: Changeable): number[] {
  const {
    sweepFrom: from,
    sweepTo: to,
    sweepSteps: steps,
  } = valuesOf(['sweepFrom', 'sweepTo', 'sweepSteps']);
  if (from === null || to === null) return [];
  const isWide = Math.min(from, to) > 0 && Math.max(to / from, from / to) >= WIDE_SWEEP;
  const values = Array.from({ length: steps }, (_, step) => {
    const share = step / (steps - 1);
    const value = Number(
      (isWide ? from * (to / from) ** share : from + share * (to - from)).toPrecision(3),
    );
    return v.is(LINK_FIELDS[name], value) ? value : Math.round(value);
  });
  return [...new Set(values)].sort((a, b) => a - b);
}

export interface Plans {
  unchanged: Plan;
  /** With the link's settings; the very same as `unchanged` without any. */
  current: Plan;
  sweep: { value: number; plan: Plan }[];
  /** Why the link's settings cannot be run. */
  problem?: string;
}

export function plansOf(experiment: ExperimentName): Plans {
  const unchanged = planWith(experiment, []);
  const changed = changes();
  const swept = CHANGEABLE.find((name) => name === state.sweep.value);
  try {
    return {
      unchanged,
      current: changed.length > 0 ? planWith(experiment, changed) : unchanged,
      sweep: swept
        ? sweptValues(swept).map((value) => ({
            value,
            plan: planWith(experiment, [...changed, [swept, value]]),
          }))
        : [],
    };
  } catch (error) {
    return { unchanged, current: unchanged, sweep: [], problem: messageOf(error) };
  }
}

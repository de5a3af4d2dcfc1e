/** Any setting changed or swept, against the unchanged run on the same trials. */
import type { JSX } from 'preact';
import * as v from 'valibot';
import { variantOf } from '../../shared/experiments/variants.js';
import type { Change } from '../../shared/experiments/what-if.js';
import { movesFigure, sweepFigure } from '../../shared/figures/beyond.js';
import type { Figure } from '../../shared/figures/frame.js';
import { DEFAULT_STATE, LINK_FIELDS, TUNING_NAMES } from '../state/link.js';
import { state, update, valuesOf } from '../state/store.js';
import { NumberField, Select } from '../ui/controls.js';
import { SettingFields, ValueField } from '../ui/setting-fields.js';
import { SETTING_LABELS } from '../ui/setting-groups.js';
import { storedRunOf } from './archive.js';
import {
  CHANGEABLE,
  type Changeable,
  changes,
  type Plans,
  SIMULATION_LABELS,
  type SimulationName,
} from './plans.js';
import { statistician } from './results.js';
import { progress, recordsOf, shareDone, start } from './run.js';

const LABELS: Record<string, string> = { ...SIMULATION_LABELS, ...SETTING_LABELS };

const isNumeric = (name: Changeable): boolean =>
  [1, 100].some((value) => v.is(LINK_FIELDS[name], value));

/** The figures of what has been run so far. */
export async function whatIfFigures({ unchanged, current, sweep }: Plans): Promise<Figure[]> {
  const swept = sweep.filter(({ plan }) => recordsOf(plan).length > 0);
  const isChanged = current !== unchanged && recordsOf(current).length > 0;
  if (!isChanged && swept.length === 0) return [];
  const stored = shareDone(unchanged) < 1 ? await storedRunOf(unchanged)?.load() : undefined;
  const before = { plan: unchanged, records: stored ?? recordsOf(unchanged) };
  const compare = (plan: Plans['current']): Promise<Change[]> =>
    statistician.run((lab) => lab.compareRuns(before, { plan, records: recordsOf(plan) }));
  const moves = (isChanged ? await compare(current) : []).map(
    ({ method, unchanged_mm: from, changed_mm: to, difference_mm }) => ({
      method,
      from,
      to,
      low: from + difference_mm.low,
      high: from + difference_mm.high,
    }),
  );
  const steps = await Promise.all(
    swept.map(async ({ plan, value }) =>
      (await compare(plan)).map((change) => ({ ...change, value })),
    ),
  );
  return [
    moves.length > 0 &&
      movesFigure(
        'changed',
        'Changed against unchanged',
        '○ unchanged, on the same trials. ● changed, with the 95% interval of the difference.',
        moves,
      ),
    steps.flat().length > 0 && sweepFigure(LABELS[state.sweep.peek()] ?? '', steps.flat()),
  ].filter((figure) => figure !== false);
}

function Sweep(): JSX.Element {
  const field = (name: 'sweepFrom' | 'sweepTo' | 'sweepSteps', label: string): JSX.Element => (
    <NumberField<number | null>
      label={label}
      value={state[name].value}
      schema={LINK_FIELDS[name] as v.GenericSchema<number | null>}
      onChange={(to) => update({ [name]: to })}
    />
  );
  return (
    <div class="row">
      <Select
        label="Sweep a setting"
        value={state.sweep.value}
        onChange={(sweep) => update({ sweep })}
        choices={[
          ['', 'None'],
          ...CHANGEABLE.filter(isNumeric).map((name): [string, string] => [
            name,
            LABELS[name] ?? name,
          ]),
        ]}
      />
      {state.sweep.value !== '' && [
        field('sweepFrom', 'From'),
        field('sweepTo', 'To'),
        field('sweepSteps', 'Steps'),
      ]}
    </div>
  );
}

export function WhatIf({ plans }: { plans: Plans }): JSX.Element {
  const { unchanged, current, sweep, problem } = plans;
  const changed = changes();
  const isCovered = (storedRunOf(unchanged)?.plan.trials ?? 0) >= unchanged.trials;
  const asked = [...(changed.length > 0 ? [current] : []), ...sweep.map(({ plan }) => plan)];
  const wanted = [...(isCovered || asked.length === 0 ? [] : [unchanged]), ...asked].filter(
    (plan) => shareDone(plan) < 1,
  );
  return (
    <fieldset class="card what-if" disabled={progress.value !== null} aria-label="What if">
      <h2>
        What if{' '}
        <span class="note">
          Change any setting, and compare on the same trials. It all goes into the link.
        </span>
      </h2>
      <details>
        <summary>Change settings</summary>
        <fieldset class="setting-groups" aria-label="Simulation">
          {(Object.entries(SIMULATION_LABELS) as [SimulationName, string][]).map(
            ([name, label]) => (
              <ValueField
                key={name}
                name={name}
                label={label}
                schema={LINK_FIELDS[name]}
                value={state[name].value}
                onChange={(to) => update({ [name]: to })}
              />
            ),
          )}
        </fieldset>
        <SettingFields
          methods={unchanged.methods.flatMap((id) => variantOf(id).settings.method ?? [])}
          values={valuesOf(TUNING_NAMES)}
          onChange={update}
        />
      </details>
      <Sweep />
      {problem && (
        <p class="problem" role="alert">
          {problem}
        </p>
      )}
      <div class="row chips">
        <button
          type="button"
          class="primary"
          disabled={wanted.length === 0}
          onClick={() => start(wanted)}
        >
          Run with these changes
        </button>
        {changed.map(([name, value]) => (
          <button type="button" key={name} onClick={() => update({ [name]: DEFAULT_STATE[name] })}>
            {LABELS[name]}: {String(value)} <span class="unseen">(undo)</span>
            <span aria-hidden="true">&nbsp;✕</span>
          </button>
        ))}
      </div>
    </fieldset>
  );
}

/** The choices of what to localize, and how. */
import type { JSX } from 'preact';
import { plural } from '../../shared/formats/units.js';
import {
  DEFAULT_SETTINGS,
  METHODS,
  type MethodId,
  methodOf,
  type Settings,
  STUDY_FIELDS,
  withoutUndefined,
} from '../../shared/settings.js';
import type { StudyInfo } from '../../shared/types.js';
import { MillisecondField, NumberField, Select, Toggle } from '../ui/controls.js';
import { SettingFields } from '../ui/setting-fields.js';
import { SolverSelect } from '../ui/solver-select.js';
import { condition, settings, studySettings } from './analysis.js';
import { change, changeStudy } from './steering.js';

const COUNTS = [1, 2, 3, 4, 5, 6, 7, 8].map((count): [number, string] => [count, `${count}`]);

function ChannelList({ name, label }: { name: 'exclude' | 'keep'; label: string }): JSX.Element {
  return (
    <div class="field">
      <label for={name}>{label}</label>
      <input
        id={name}
        key={studySettings.value[name].join()}
        defaultValue={studySettings.value[name].join(', ')}
        onChange={({ currentTarget }) =>
          changeStudy({ [name]: currentTarget.value.split(',').flatMap((it) => it.trim() || []) })
        }
      />
    </div>
  );
}

export function Choices({ info }: { info: StudyInfo | undefined }): JSX.Element {
  const chosen = { ...DEFAULT_SETTINGS, ...withoutUndefined(settings.value) } as Settings;
  const { method, sources, solver, removeArtefacts } = chosen;
  const { channels, rank, baseline } = studySettings.value;
  const setMethod = (to: MethodId): void =>
    change({
      method: to,
      sources: sources === 'auto' && !methodOf(to).countsSources ? undefined : sources,
    });
  const edge = (label: string, name: 'tmin' | 'tmax'): JSX.Element => (
    <MillisecondField
      label={label}
      value={settings.value[name] ?? null}
      placeholder="auto"
      onChange={(to) => change({ [name]: to })}
    />
  );
  return (
    <section>
      <h2>Localize</h2>
      <Select
        label="Condition"
        value={condition.value}
        onChange={(to) => {
          condition.value = to;
        }}
        choices={
          info?.conditions.map(({ name, nave, isPlusMinus }, i) => [
            i,
            `${name} (${plural(nave, info.averaging ? 'epoch' : 'average')}${isPlusMinus ? ', plus-minus' : ''})`,
          ]) ?? [[condition.value, 'None yet']]
        }
      />
      <div class="pair">
        <Select
          label="Method"
          value={method}
          onChange={setMethod}
          choices={METHODS.map(({ id, label }) => [id, label])}
        />
        <Select<Settings['sources']>
          label="Sources"
          value={sources}
          onChange={(to) => change({ sources: to, method: to === 'auto' ? 'refined' : method })}
          choices={[...COUNTS, ['auto', 'Let Refined count']]}
        />
        {edge('Window from (ms)', 'tmin')}
        {edge('Window to (ms)', 'tmax')}
        <Select
          label="Channels"
          value={channels}
          onChange={(to) => changeStudy({ channels: to })}
          choices={[
            ['auto', 'Automatic'],
            ['meg', 'MEG'],
            ['eeg', 'EEG'],
            ['all', 'MEG and EEG'],
          ]}
        />
        <SolverSelect value={solver} onChange={(to) => change({ solver: to })} />
      </div>
      <details>
        <summary>Rank, baseline, artefacts and bad channels</summary>
        <NumberField
          label="Rank"
          value={rank}
          schema={STUDY_FIELDS.rank}
          placeholder="auto"
          onChange={(to) => changeStudy({ rank: to })}
        />
        <ChannelList name="exclude" label="Channels to leave out, separated by commas" />
        <ChannelList name="keep" label="Channels to keep even if they seem bad" />
        <Toggle isOn={removeArtefacts} onChange={(to) => change({ removeArtefacts: to })}>
          Take out pulses, jumps and blinks
        </Toggle>
        <Toggle isOn={baseline} onChange={(to) => changeStudy({ baseline: to })}>
          Subtract the baseline's mean
        </Toggle>
      </details>
      <details>
        <summary>Settings of {methodOf(method).label}</summary>
        <SettingFields
          methods={[method]}
          values={chosen}
          onChange={change}
          without={['tmin', 'tmax', 'removeArtefacts']}
        />
      </details>
    </section>
  );
}

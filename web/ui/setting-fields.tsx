/** A control for each setting that some methods read. */
import type { JSX } from 'preact';
import * as v from 'valibot';
import { CATALOG } from '../../shared/generated/catalog.js';
import {
  DEFAULT_SETTINGS,
  type MethodId,
  SETTING_FIELDS,
  type Settings,
} from '../../shared/settings.js';
import { NumberField, Select } from './controls.js';
import { SETTING_GROUPS, type SettingName } from './setting-groups.js';

type Values = Pick<Settings, SettingName>;

const CHOICES: Partial<Record<string, readonly string[]>> = CATALOG.choices;

export function ValueField({
  name,
  label,
  schema,
  value,
  onChange,
}: {
  name: string;
  label: string;
  schema: v.GenericSchema;
  value: unknown;
  onChange(value: unknown): void;
}): JSX.Element {
  const choices: [unknown, string][] = CHOICES[name]?.map((choice) => [choice, choice]) ?? [
    [true, 'yes'],
    [false, 'no'],
  ];
  const meaning = v.getDescription(schema) ?? '';
  return (
    <div class="setting">
      {typeof value === 'number' || value === null ? (
        <NumberField
          label={label}
          value={value}
          onChange={onChange}
          schema={schema as v.GenericSchema<number | null>}
          placeholder="auto"
        />
      ) : (
        <Select<unknown> label={label} value={value} onChange={onChange} choices={choices} />
      )}
      <p class="note">{meaning.charAt(0).toUpperCase() + meaning.slice(1)}.</p>
    </div>
  );
}

export function SettingFields({
  methods,
  values,
  onChange,
  without = [],
}: {
  methods: readonly MethodId[];
  values: Values;
  onChange(patch: Partial<Values>): void;
  without?: SettingName[];
}): JSX.Element {
  const fieldsOf = (labels: object): [SettingName, string][] =>
    (Object.entries(labels) as [SettingName, string][]).filter(([name]) => !without.includes(name));
  const defaults = SETTING_GROUPS.flatMap(({ labels }) => fieldsOf(labels)).map(([name]) => [
    name,
    DEFAULT_SETTINGS[name],
  ]);
  return (
    <div class="setting-groups">
      {SETTING_GROUPS.filter(
        (group) => group.methods?.some((id) => methods.includes(id)) ?? true,
      ).map(({ title, labels }) => (
        <fieldset key={title}>
          <legend>{title}</legend>
          {fieldsOf(labels).map(([name, label]) => (
            <ValueField
              key={name}
              name={name}
              label={label}
              schema={SETTING_FIELDS[name]}
              value={values[name]}
              onChange={(to) => onChange({ [name]: to })}
            />
          ))}
        </fieldset>
      ))}
      <button type="button" onClick={() => onChange(Object.fromEntries(defaults))}>
        Restore the defaults
      </button>
    </div>
  );
}

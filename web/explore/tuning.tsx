/** A control for every setting of the methods, made from their definitions. */
import type { JSX } from 'preact';
import * as v from 'valibot';
import { CATALOG } from '../../shared/generated/catalog.js';
import { SETTING_FIELDS } from '../../shared/settings.js';
import { DEFAULT_STATE, TUNING_NAMES } from '../state/link.js';
import { state, update } from '../state/store.js';
import { NumberField, Select } from '../ui/controls.js';

type Name = (typeof TUNING_NAMES)[number];

const CHOICES: Partial<Record<Name, readonly string[]>> = CATALOG.choices;

function Setting({ name }: { name: Name }): JSX.Element {
  const schema: v.GenericSchema = SETTING_FIELDS[name];
  const value = state[name].value;
  const words = name
    .replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`)
    .replace(/ (ms|mm)$/, ' ($1)');
  const shared = {
    label: words.charAt(0).toUpperCase() + words.slice(1),
    onChange: (chosen: unknown) => update({ [name]: chosen }),
  };
  const choices: [unknown, string][] = CHOICES[name]?.map((choice) => [choice, choice]) ?? [
    [true, 'yes'],
    [false, 'no'],
  ];
  return (
    <div class="setting">
      {typeof value === 'number' || value === null ? (
        <NumberField
          {...shared}
          value={value}
          schema={schema as v.GenericSchema<number | null>}
          placeholder="auto"
        />
      ) : (
        <Select<unknown> {...shared} value={value} choices={choices} />
      )}
      <p class="note">{v.getDescription(schema)}</p>
    </div>
  );
}

export function Tuning(): JSX.Element {
  const names = TUNING_NAMES.filter((name) => name !== 'solver');
  return (
    <>
      <button
        type="button"
        onClick={() => update(Object.fromEntries(names.map((name) => [name, DEFAULT_STATE[name]])))}
      >
        Restore the defaults
      </button>
      {names.map((name) => (
        <Setting key={name} name={name} />
      ))}
    </>
  );
}

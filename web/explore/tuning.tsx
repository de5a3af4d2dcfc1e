import type { JSX } from 'preact';
import { TUNING_NAMES } from '../state/link.js';
import { state, update, valuesOf } from '../state/store.js';
import { SettingFields } from '../ui/setting-fields.js';

export function Tuning(): JSX.Element {
  return (
    <SettingFields
      methods={state.methods.value}
      values={valuesOf(TUNING_NAMES)}
      onChange={update}
    />
  );
}

import type { JSX } from 'preact';
import { kindOf } from '../../shared/files.js';
import type { FileSummary } from '../../shared/types.js';
import { Toggle } from '../ui/controls.js';
import { IconButton } from '../ui/icons.js';
import {
  chosenFiles,
  type Entry,
  entries,
  outsideSamples,
  remove,
  roleOf,
  setInUse,
} from './shelf.js';

export const plural = (count: number, noun: string): string =>
  `${count} ${noun}${count === 1 ? '' : 's'}`;

function detailsOf(summary: FileSummary): string {
  if ('conditions' in summary)
    return `${plural(summary.conditions.length, 'condition')}, ${summary.channels} channels`;
  if (summary.kind === 'forward') return `${summary.sources} sources, ${summary.channels} channels`;
  if (summary.kind === 'covariance')
    return `${summary.channels} channels${summary.diagonal ? ', diagonal' : ''}`;
  return 'not needed here';
}

function Item({ entry }: { entry: Entry }): JSX.Element {
  const role = roleOf(entry);
  const { name } = entry.file;
  return (
    <li>
      <div>
        <b>{name}</b>
        <span class="note">
          {role === 'part'
            ? 'a further part of a recording'
            : `${kindOf(entry.summary)}: ${detailsOf(entry.summary)}`}
        </span>
      </div>
      {role && role !== 'part' && (
        <Toggle
          isOn={chosenFiles.value[role] === entry.file}
          onChange={(isOn) => setInUse(entry, isOn)}
        >
          Use
        </Toggle>
      )}
      <IconButton icon="close" label={`Remove ${name}`} onClick={() => remove(entry)} />
    </li>
  );
}

export function FileList(): JSX.Element {
  const outside = outsideSamples.value;
  return (
    <ul class="files">
      {entries.value.map((entry, i) => (
        <Item key={i} entry={entry} />
      ))}
      {outside && (
        <li>
          <div>
            <b>{outside.name}</b>
            <span class="note">
              {plural(outside.samples.states.length, 'sample')} from an outside solver, in place of
              our annealer
            </span>
          </div>
          <IconButton
            icon="close"
            label={`Remove ${outside.name}`}
            onClick={() => {
              outsideSamples.value = null;
            }}
          />
        </li>
      )}
    </ul>
  );
}

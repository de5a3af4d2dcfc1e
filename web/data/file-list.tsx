import type { JSX } from 'preact';
import { isRecording, kindOf } from '../../shared/files.js';
import { plural } from '../../shared/formats/units.js';
import type { FileSummary } from '../../shared/types.js';
import { pathWithin } from '../files/dropped.js';
import type { Item } from '../files/entries.js';
import { Toggle } from '../ui/controls.js';
import { IconButton } from '../ui/icons.js';
import { study } from './analysis.js';
import { itemInUse, items, outsideSamples, remove, setInUse } from './shelf.js';

const UNKNOWN =
  'Not a format that opens by itself. If it holds the samples of a recording, add its header (.set or .vhdr).';

function lengthOf(seconds: number): string {
  return seconds < 120 ? `${Number(seconds.toPrecision(3))} s` : `${Math.round(seconds / 60)} min`;
}

/** Averages that are stored end to end are known only once the study has cut them apart. */
function detailsOf(summary: FileSummary, file: Item['file']): string {
  if (isRecording(summary)) {
    const { kind, samples, sampleRate, conditions, channels, format, nextPart } = summary;
    const opened = study.value?.inputs.recording === file ? study.value.info : undefined;
    const stored = opened?.averaging === null ? opened.conditions : undefined;
    const extent =
      kind === 'continuous' && !stored
        ? `${lengthOf(samples / sampleRate)}${nextPart ? ' in its first part' : ''}`
        : plural((stored ?? conditions).length, 'condition');
    return `${extent}, ${channels} channels (${format})`;
  }
  if (summary.kind === 'forward') return `${summary.sources} sources, ${summary.channels} channels`;
  if (summary.kind === 'covariance')
    return `${summary.channels} channels${summary.diagonal ? ', diagonal' : ''}`;
  if (summary.kind === 'montage') return plural(summary.electrodes.length, 'electrode');
  return 'not used here';
}

/** A CTF dataset is known by its folder. */
export function titleOf({ file, role }: Item): string {
  return role === 'recording' && /\.ds$/i.test(file.folder) ? file.folder : pathWithin(file);
}

function Row({ item }: { item: Item }): JSX.Element {
  const { role, summary, lack, companions } = item;
  return (
    <li>
      <div>
        <b>{titleOf(item)}</b>
        {lack ? (
          <span class="waiting">Waiting for another file</span>
        ) : (
          <span class="note">
            {summary
              ? `${kindOf(summary)}: ${detailsOf(summary, item.file)}`
              : role === 'mri'
                ? 'an MRI'
                : UNKNOWN}
          </span>
        )}
        {companions.length > 0 && (
          <span class="note">with {companions.map(({ name }) => name).join(', ')}</span>
        )}
      </div>
      {role && (
        <Toggle isOn={itemInUse(role) === item} onChange={(isOn) => setInUse(item, isOn)}>
          Use
        </Toggle>
      )}
      <IconButton icon="close" label={`Remove ${titleOf(item)}`} onClick={() => remove(item)} />
    </li>
  );
}

function Leftovers({ all }: { all: Item[] }): JSX.Element {
  return (
    <li>
      <div>
        <details>
          <summary>{plural(all.length, 'other file')}, not used</summary>
          <p class="note">{all.map(titleOf).join(', ')}</p>
        </details>
      </div>
      <IconButton icon="close" label="Remove the other files" onClick={() => remove(...all)} />
    </li>
  );
}

export function FileList(): JSX.Element {
  const outside = outsideSamples.value;
  const leftovers = items.value.filter(({ file, role, lack }) => file.folder && !role && !lack);
  return (
    <ul class="files">
      {items.value.map((item, i) => leftovers.includes(item) || <Row key={i} item={item} />)}
      {leftovers.length > 0 && <Leftovers all={leftovers} />}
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

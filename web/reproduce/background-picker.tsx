/** Takes the recording whose noise the `recorded` experiment uses. */
import type { JSX } from 'preact';
import { messageOf } from '../../shared/errors.js';
import { headName } from '../../shared/experiments/run.js';
import { LabWorker } from '../../shared/workers/lab-worker.js';
import { type Dropped, fromDrop, fromPicker, MOST_FILES } from '../files/dropped.js';
import { describe, type Entry, itemsOf, type Role } from '../files/entries.js';
import { notify } from '../state/notices.js';
import { FilePicker } from '../ui/controls.js';
import { Diagnostics } from '../ui/diagnostics.js';
import { background } from './plans.js';
import { backgroundDiagnostics, stop } from './run.js';

async function take(files: Dropped[]): Promise<void> {
  if (files.length > MOST_FILES)
    return notify(`These are over ${MOST_FILES} files. Choose those of one recording.`);
  const reader = new LabWorker();
  const entries: Entry[] = [];
  for (const file of files) entries.push(await describe(reader, file, files));
  reader.stop();
  const items = itemsOf(entries);
  const itemFor = (role: Role) => items.find((item) => item.role === role);
  const recording = itemFor('recording');
  if (recording?.summary?.kind !== 'continuous') {
    const refusal = items.find((item) => item.refusal)?.refusal?.message ?? '';
    return notify(`${refusal} Choose a continuous recording, together with all of its files.`);
  }
  stop();
  backgroundDiagnostics.value = [];
  background.value = {
    background: recording.file,
    companions: recording.companions,
    forward: itemFor('forward')?.file,
    covariance: itemFor('covariance')?.file,
    montage: itemFor('montage')?.file,
  };
}

export function BackgroundPicker(): JSX.Element {
  const onDrop = (event: DragEvent): void => {
    event.preventDefault();
    if (event.dataTransfer)
      fromDrop(event.dataTransfer).then(take, (error: unknown) => notify(messageOf(error)));
  };
  return (
    <>
      <fieldset
        class="drop-zone"
        aria-label="Your recording"
        onDragOver={(event) => event.preventDefault()}
        onDrop={onDrop}
      >
        <p>
          <b>Drop a continuous MEG or EEG recording here</b>, with its forward solution and
          covariance if you have them.
        </p>
        <FilePicker onFiles={(files) => take(fromPicker(files))}>Choose a recording…</FilePicker>
        <p class="note" role="status">
          {background.value ? headName(background.value) : 'It never leaves this device.'}
        </p>
      </fieldset>
      <Diagnostics all={backgroundDiagnostics.value} />
    </>
  );
}

/** Where files come in, by a drop, a picker or as a simulated example. */
import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { messageOf } from '../../shared/errors.js';
import { LabWorker } from '../../shared/workers/lab-worker.js';
import { fromDrop, fromPicker } from '../files/dropped.js';
import { notify } from '../state/notices.js';
import { FilePicker } from '../ui/controls.js';
import { download } from '../ui/download.js';
import { addFiles, problems, reading } from './shelf.js';

async function withExample(use: (files: File[]) => unknown): Promise<void> {
  const worker = new LabWorker();
  reading.value = 'a simulated example';
  try {
    const { evoked, covariance } = await worker.call('writeTrial');
    reading.value = null;
    await use([
      new File([evoked as BlobPart], 'example-ave.fif'),
      new File([covariance as BlobPart], 'example-cov.fif'),
    ]);
  } catch (error) {
    reading.value = null;
    notify(messageOf(error));
  } finally {
    worker.stop();
  }
}

const addPicked = (files: File[]): Promise<void> => addFiles(fromPicker(files));

function saveFiles(files: File[]): void {
  for (const file of files) download({ name: file.name, contents: file });
}

/** Files may be dropped anywhere: a near miss must not make the browser leave the page. */
function useDropAnywhere(): boolean {
  const [isOver, setOver] = useState(false);
  useEffect(() => {
    const listen = (event: DragEvent): void => {
      event.preventDefault();
      setOver(event.type === 'dragover');
      if (event.type === 'drop' && event.dataTransfer) addFiles(fromDrop(event.dataTransfer));
    };
    const events = ['dragover', 'dragleave', 'drop'] as const;
    for (const name of events) addEventListener(name, listen);
    return () => {
      for (const name of events) removeEventListener(name, listen);
    };
  }, []);
  return isOver;
}

function bringIntoView(element: HTMLElement | null): void {
  element?.scrollIntoView({ block: 'nearest' });
}

export function DropZone({ isFirst }: { isFirst: boolean }): JSX.Element {
  const isOver = useDropAnywhere();
  return (
    <div class={`drop-zone${isOver ? ' over' : ''}`}>
      <p>
        <b>Drop files or a folder here</b>
        {isFirst && ', in any order'}
      </p>
      <div class="row">
        <FilePicker onFiles={addPicked}>Choose files…</FilePicker>
        <FilePicker onFiles={addPicked} picksFolder>
          Choose a folder…
        </FilePicker>
        {isFirst && (
          <button type="button" onClick={() => withExample(addPicked)}>
            Open an example
          </button>
        )}
        {isFirst && (
          <button type="button" onClick={() => withExample(saveFiles)}>
            Download the example
          </button>
        )}
      </div>
      <p class="note" role="status">
        {reading.value ? `Reading ${reading.value}…` : 'They never leave this device.'}
      </p>
      {problems.value.map((problem, i) => (
        <p class="problem" role="alert" key={i + problem} ref={bringIntoView}>
          {problem}
        </p>
      ))}
    </div>
  );
}

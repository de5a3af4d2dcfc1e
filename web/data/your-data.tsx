import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { messageOf } from '../../shared/errors.js';
import { LabWorker } from '../../shared/workers/lab-worker.js';
import { notify } from '../state/notices.js';
import { ActivityBar } from '../ui/activity.js';
import { FilePicker } from '../ui/controls.js';
import { download } from '../ui/download.js';
import { activity, cancel, result, retry, study } from './analysis.js';
import { Choices, Understood } from './choices.js';
import { FileList } from './file-list.js';
import { LiveResult, SavedResult } from './results.js';
import {
  addFiles,
  chosenFiles,
  entries,
  openedReport,
  outsideSamples,
  problems,
  reading,
} from './shelf.js';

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
      if (event.type === 'drop') addFiles([...(event.dataTransfer?.files ?? [])]);
    };
    const events = ['dragover', 'dragleave', 'drop'] as const;
    for (const name of events) addEventListener(name, listen);
    return () => {
      for (const name of events) removeEventListener(name, listen);
    };
  }, []);
  return isOver;
}

function DropZone({ isFirst }: { isFirst: boolean }): JSX.Element {
  const isOver = useDropAnywhere();
  return (
    <div class={`drop-zone${isOver ? ' over' : ''}`}>
      <p>
        <b>Drop FIF files here</b>
        {isFirst && ', in any order'}
      </p>
      <div class="row">
        <FilePicker onFiles={addFiles}>Choose files…</FilePicker>
        {isFirst && (
          <button type="button" onClick={() => withExample(addFiles)}>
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
        <p class="problem" role="alert" key={i}>
          {problem}
        </p>
      ))}
    </div>
  );
}

const NEEDS = [
  [
    'A recording',
    'Averages, epochs, or a short continuous file, from Neuromag, CTF or EEG. It may be gzipped or split.',
  ],
  [
    'A forward solution',
    'On a surface, a volume or both. Without one, a template head is fitted to the recording.',
  ],
  [
    'A noise covariance',
    'Full, diagonal or empty-room. Without one, the baseline gives an estimate.',
  ],
];

function Welcome(): JSX.Element {
  return (
    <div class="view welcome">
      <h1>Find the sources in your own recording</h1>
      <p class="lead">
        Drop the files that you already have. Results and the QUBO come out in formats that
        MNE-Python and dimod read.
      </p>
      <DropZone isFirst />
      <div class="needs">
        {NEEDS.map(([name, text], i) => (
          <div class="card" key={name}>
            <h2>
              {name} {i > 0 && <span class="note">optional</span>}
            </h2>
            <p>{text}</p>
          </div>
        ))}
      </div>
      <p class="note">
        A saved result.json opens here too, and so do an outside solver's samples of an exported
        QUBO.
      </p>
    </div>
  );
}

export function YourData(): JSX.Element {
  const saved = openedReport.value;
  if (entries.value.length === 0 && !saved && !outsideSamples.value) return <Welcome />;
  const hasRecording = chosenFiles.value.recording !== undefined;
  return (
    <div class="view your-data" data-status={reading.value ? 'working' : activity.value.status}>
      <h1 class="unseen">Your data</h1>
      <aside class="card panel" aria-label="Files and settings">
        <section>
          <DropZone isFirst={false} />
          <FileList />
        </section>
        {hasRecording && <Choices info={study.value?.info} />}
        {study.value && <Understood info={study.value.info} />}
      </aside>
      <div class="outcome">
        <ActivityBar activity={activity.value} onCancel={cancel} onRetry={retry} />
        {saved && (
          <SavedResult
            {...saved}
            onClose={() => {
              openedReport.value = null;
            }}
          />
        )}
        {!saved && result.value && <LiveResult result={result.value} />}
        {!saved && !hasRecording && (
          <p class="message">Now add a recording: averages, epochs, or a short continuous file.</p>
        )}
      </div>
    </div>
  );
}

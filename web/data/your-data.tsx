import { computed } from '@preact/signals';
import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { messageOf } from '../../shared/errors.js';
import { LabWorker } from '../../shared/workers/lab-worker.js';
import { fromDrop, fromPicker } from '../files/dropped.js';
import { notify } from '../state/notices.js';
import { ActivityBar } from '../ui/activity.js';
import { FilePicker } from '../ui/controls.js';
import { download } from '../ui/download.js';
import {
  activity,
  cancel,
  isSameRecording,
  overview,
  result,
  retry,
  study,
  wanted,
} from './analysis.js';
import { AveragingChoices } from './averaging.js';
import { Choices, Understood } from './choices.js';
import { FileList, titleOf } from './file-list.js';
import { HostedList, useHostedLink } from './hosted.js';
import { LiveResult } from './live-result.js';
import { RawBrowser } from './raw-browser.js';
import { SavedResult } from './saved-result.js';
import {
  addFiles,
  itemInUse,
  items,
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

function DropZone({ isFirst }: { isFirst: boolean }): JSX.Element {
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

const NEEDS = [
  [
    'A recording',
    'MEG or EEG, as it was recorded or already averaged: FIF, a CTF .ds folder, EDF, BDF, BrainVision (.vhdr, .vmrk and .eeg) or EEGLAB (.set and .fdt).',
  ],
  [
    'Electrode positions',
    'For EEG: .locs, .sfp, .elc, .bvef, or a table of names with x, y and z. Without them, standard names such as Cz give the positions.',
  ],
  [
    'A forward solution',
    "A model of the person's own head, as FIF. Without one, a template head is fitted to the recording.",
  ],
  [
    'A noise covariance',
    'A measure of the background noise, as FIF. Without one, the time before each event gives an estimate.',
  ],
];

function Welcome(): JSX.Element {
  return (
    <div class="view welcome">
      <h1>Find the sources in your own recording</h1>
      <p class="lead">
        Drop the files that you already have. The page filters them, averages around their events,
        and shows where in the brain the response came from.
      </p>
      <DropZone isFirst />
      <HostedList />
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
        Results and the QUBO come out in formats that MNE-Python and dimod read. A saved result.json
        opens here too, and so do an outside solver's samples of an exported QUBO.
      </p>
    </div>
  );
}

function Settings(): JSX.Element {
  const [inputs, opened, known] = [wanted.value, study.value, overview.value];
  const info = opened && isSameRecording(opened.inputs, inputs) ? opened.info : undefined;
  const done = opened?.inputs === inputs ? opened.info.averaging : null;
  return (
    <>
      {known && isSameRecording(known.files, inputs) && (
        <AveragingChoices info={known.info} done={done} />
      )}
      <Choices info={info} />
      {info && <Understood info={info} />}
    </>
  );
}

/** The result on show is of another recording, or the present choices will not replace it. */
const isOutdated = computed(() => {
  const shown = result.value?.study.inputs;
  if (shown && !isSameRecording(shown, wanted.value)) return true;
  return ['failed', 'cancelled'].includes(activity.value.status);
});

/** What the page still needs, or why the result is not that of the present choices. */
function Remarks(): JSX.Element {
  const waiting = items.value.filter(({ lack }) => lack);
  const shown = result.value?.study.inputs;
  return (
    <>
      {waiting.map((item, i) => (
        <p class="card waiting" role="status" key={i}>
          <b>{titleOf(item)}</b>: {item.lack} Drop it here, and the page goes on.
        </p>
      ))}
      {waiting.length === 0 && !itemInUse('recording') && !openedReport.value && (
        <p class="message">Now add a recording: FIF, CTF, EDF, BDF, BrainVision or EEGLAB.</p>
      )}
      {shown && isOutdated.value && !openedReport.value && (
        <p class="note">
          Below is the last result, from {shown.recording?.name} before this change.
        </p>
      )}
    </>
  );
}

export function YourData(): JSX.Element {
  useHostedLink();
  const saved = openedReport.value;
  if (items.value.length === 0 && !saved && !outsideSamples.value) return <Welcome />;
  const recording = itemInUse('recording');
  return (
    <div class="view your-data" data-status={reading.value ? 'working' : activity.value.status}>
      <h1 class="unseen">Your data</h1>
      <aside class="card panel" aria-label="Files and settings">
        <section>
          <DropZone isFirst={false} />
          <FileList />
          <HostedList isFolded />
        </section>
        {recording && <Settings key={recording.file} />}
      </aside>
      <div class="outcome">
        <ActivityBar activity={activity.value} onCancel={cancel} onRetry={retry} />
        <Remarks />
        {saved && (
          <SavedResult
            {...saved}
            onClose={() => {
              openedReport.value = null;
            }}
          />
        )}
        {!saved && result.value && (
          <div class={`result${isOutdated.value ? ' outdated' : ''}`} inert={isOutdated.value}>
            <LiveResult result={result.value} />
          </div>
        )}
        {!saved && <RawBrowser />}
      </div>
    </div>
  );
}

import { computed } from '@preact/signals';
import type { JSX } from 'preact';
import { ActivityBar } from '../ui/activity.js';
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
import { Choices } from './choices.js';
import { DropZone } from './drop-zone.js';
import { FileList, titleOf } from './file-list.js';
import { HostedList, useHostedLink } from './hosted.js';
import { LiveResult } from './live-result.js';
import { RawBrowser } from './raw-browser.js';
import { SavedResult } from './saved-result.js';
import { itemInUse, items, openedReport, outsideSamples, reading } from './shelf.js';
import { Understood } from './understood.js';
import { Welcome } from './welcome.js';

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

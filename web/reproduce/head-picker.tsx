/** Lets a reviewer run on a head of their own, such as the sample dataset's. */
import { signal } from '@preact/signals';
import type { JSX } from 'preact';
import { InputError, messageOf } from '../../shared/errors.js';
import { headName } from '../../shared/experiments/run.js';
import { kindOf } from '../../shared/files.js';
import type { LabInputs } from '../../shared/workers/lab.js';
import { LabWorker } from '../../shared/workers/lab-worker.js';
import { readBrowserFile } from '../files/read-file.js';
import { ownHead } from '../state/head.js';
import { notify } from '../state/notices.js';
import { update } from '../state/store.js';
import { FilePicker } from '../ui/controls.js';
import { stop } from './run.js';

/** Files gather here until there are enough, and they prove to make a head. */
const gathered = signal<LabInputs>({});

async function gather(files: File[]): Promise<void> {
  const reader = new LabWorker();
  let checker: LabWorker | undefined;
  try {
    const inputs = { ...gathered.peek() };
    for (const file of files) {
      const input = await readBrowserFile(file);
      const summary = await reader.describeFile(input);
      if (summary.kind !== 'forward' && summary.kind !== 'covariance' && summary.kind !== 'bem') {
        throw new InputError(
          `${file.name}: This is ${kindOf(summary)}. Choose a forward solution and a noise covariance.`,
        );
      }
      inputs[summary.kind] = input;
    }
    if (inputs.forward && inputs.covariance) {
      checker = new LabWorker(inputs);
      await checker.call('simulate');
      stop();
      ownHead.value = inputs;
    }
    gathered.value = inputs;
  } catch (error) {
    notify(messageOf(error));
  } finally {
    reader.stop();
    checker?.stop();
  }
}

function returnToBuiltIn(): void {
  stop();
  update({ ownHead: false });
  ownHead.value = null;
  gathered.value = {};
}

export function HeadPicker(): JSX.Element {
  const { forward, covariance } = gathered.value;
  return (
    <div class="row">
      <FilePicker onFiles={gather}>Use your own head…</FilePicker>
      {ownHead.value && (
        <button type="button" onClick={returnToBuiltIn}>
          Back to the built-in head
        </button>
      )}
      <span class="note" role="status">
        Head: {headName(ownHead.value ?? {})}.
        {forward && !covariance && ' Now add its noise covariance.'}
        {covariance && !forward && ' Now add the forward solution.'}
      </span>
    </div>
  );
}

/** A worker's entry point, in a browser or in Node. Its first message brings the ports to use. */
import { expose } from 'comlink';
import { isNode } from '../core/assets.js';
import { Lab, type LabInputs } from './lab.js';

export interface Greeting {
  inputs: LabInputs;
  calls: MessagePort;
  progress: MessagePort;
}

const PROGRESS_INTERVAL_MS = 40;

function serve({ inputs, calls, progress }: Greeting): void {
  const lab = new Lab();
  let lastReport = 0;
  lab.configure(inputs, (stage, fraction) => {
    if (performance.now() - lastReport < PROGRESS_INTERVAL_MS) return;
    lastReport = performance.now();
    progress.postMessage([stage, fraction]);
  });
  expose(lab, calls);
}

if (isNode) process.getBuiltinModule('node:worker_threads').parentPort?.once('message', serve);
else
  addEventListener('message', (event: MessageEvent<Greeting>) => serve(event.data), { once: true });

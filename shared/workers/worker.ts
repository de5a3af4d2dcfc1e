/** A worker's entry point, in a browser or in Node. Its first message brings the port to use. */
import { expose } from 'comlink';
import { isNode } from '../core/assets.js';
import { Lab, type LabInputs } from './lab.js';

export interface Greeting {
  inputs: LabInputs;
  port: MessagePort;
}

/** It shares the calls' port, so that no progress can arrive after its call's answer. */
export interface Report {
  progress: [stage: string, fraction: number];
}

const PROGRESS_INTERVAL_MS = 40;

function serve({ inputs, port }: Greeting): void {
  const lab = new Lab();
  let lastReport = 0;
  lab.configure(inputs, (stage, fraction) => {
    if (performance.now() - lastReport < PROGRESS_INTERVAL_MS) return;
    lastReport = performance.now();
    port.postMessage({ progress: [stage, fraction] } satisfies Report);
  });
  expose(lab, port);
}

if (isNode) process.getBuiltinModule('node:worker_threads').parentPort?.once('message', serve);
else
  addEventListener('message', (event: MessageEvent<Greeting>) => serve(event.data), { once: true });

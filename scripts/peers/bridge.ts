/** Lets Python call the package: one JSON request on each line in, one JSON answer out. */
import { createInterface } from 'node:readline';
import { startCore } from '../../lib/shared/core/module.js';
import { loadTemplateHead } from '../../lib/shared/core/template-head.js';
import { messageOf } from '../../lib/shared/errors.js';
import { openRecording, openStudy, type Recording, type Study } from '../../lib/shared/index.js';

const TYPES = { Float64Array: 'f8', Float32Array: 'f4', Int32Array: 'i4', Uint8Array: 'u1' };

function pack(_: string, value: unknown): unknown {
  if (!ArrayBuffer.isView(value)) return value;
  const base64 = Buffer.from(value.buffer, value.byteOffset, value.byteLength).toString('base64');
  return { dtype: TYPES[value.constructor.name as keyof typeof TYPES], base64 };
}

function unpack(_: string, value: { path?: string; base64?: string } | null): unknown {
  if (value?.path) return { name: value.path, path: value.path };
  return value?.base64
    ? new Float64Array(new Uint8Array(Buffer.from(value.base64, 'base64')).buffer)
    : value;
}

let study: Study;
let subject: Study | Recording;

const own: Record<string, (options: never) => Promise<unknown>> = {
  /** Also says how long after the start each stage began, in ms. */
  async open(options: object) {
    const started = performance.now();
    const stages: Record<string, number> = {};
    study = await openStudy({
      ...options,
      onProgress(stage) {
        stages[stage] ??= performance.now() - started;
      },
    });
    subject = study;
    return { ...study.info, stages, elapsedMs: performance.now() - started };
  },
  async openRecording(options: object) {
    subject = await openRecording(options);
    return subject.info;
  },
  memoryBytes: async () => study.memoryBytes,
  templateHead: loadTemplateHead,
  async peakGflops() {
    const core = await startCore();
    const rates = Array.from({ length: 12 }, () => {
      const started = performance.now();
      return core.call('exerciseArithmetic', { rounds: 1e7 }) / (performance.now() - started) / 1e6;
    });
    return Math.max(...rates);
  },
};

async function answer(line: string): Promise<unknown> {
  const [name, ...args] = JSON.parse(line, unpack);
  return own[name]?.(args[0] as never) ?? Reflect.apply(Reflect.get(subject, name), subject, args);
}

for await (const line of createInterface({ input: process.stdin })) {
  const outcome = await answer(line).then(
    (value) => ({ value }),
    (error: unknown) => ({ error: messageOf(error) }),
  );
  process.stdout.write(`${JSON.stringify(outcome, pack)}\n`);
}

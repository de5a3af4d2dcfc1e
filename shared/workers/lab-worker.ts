/** A lab in a worker of its own, which is started again after it was stopped or crashed. */
import { type Remote, wrap } from 'comlink';
import { isNode } from '../core/assets.js';
import { CancelledError, InputError, isError, messageOf, UsageError } from '../errors.js';
import type { Study } from '../study.js';
import type { FileSource, FileSummary, OnProgress } from '../types.js';
import type { Lab, LabInputs, StudyMethod } from './lab.js';
import type { Greeting, Report } from './worker.js';

export class WorkerCrash extends Error {
  override name = 'WorkerCrash';
}

interface Thread {
  postMessage(message: Greeting, transfer: never[]): void;
  terminate(): unknown;
}

function startThread(onCrash: (reason: string) => void): Thread {
  if (isNode) {
    const { Worker: NodeWorker } = process.getBuiltinModule('node:worker_threads');
    const entry = import.meta.url.replace(/lab-worker\.js$/, 'worker.js');
    return new NodeWorker(new URL(entry), { execArgv: [] }).on('error', (error) =>
      onCrash(messageOf(error)),
    );
  }
  const worker = new Worker(new URL('./worker.js', import.meta.url), { type: 'module' });
  worker.addEventListener('error', (event) => {
    event.preventDefault();
    onCrash(event.message || 'its script could not be loaded');
  });
  return worker;
}

interface Connection {
  lab: Remote<Lab>;
  waiting: Set<(error: Error) => void>;
  close(): void;
}

export class LabWorker {
  onProgress: OnProgress | undefined;
  readonly #inputs: LabInputs;
  #connection: Connection | undefined;

  constructor(inputs: LabInputs = {}) {
    this.#inputs = inputs;
  }

  /** Rejects with a CancelledError on `stop`, and with a WorkerCrash if the worker fails. */
  run<T>(work: (lab: Remote<Lab>) => Promise<T>): Promise<T> {
    this.#connection ??= this.#connect();
    const connection = this.#connection;
    return new Promise<T>((resolve, reject) => {
      connection.waiting.add(reject);
      work(connection.lab)
        .then(resolve, (error: unknown) => {
          // After anything but bad input, the wasm memory cannot be trusted.
          if (isError(error, InputError) || isError(error, UsageError)) reject(error);
          else if (connection === this.#connection) this.#crash(messageOf(error));
        })
        .finally(() => connection.waiting.delete(reject));
    });
  }

  /** A method of the worker's study. */
  call<Name extends StudyMethod>(
    method: Name,
    ...args: Parameters<Study[Name]>
  ): Promise<ReturnType<Study[Name]>> {
    return this.run((lab) => lab.call(method, args) as Promise<ReturnType<Study[Name]>>);
  }

  async describeFile(file: FileSource, companions: FileSource[] = []): Promise<FileSummary> {
    const answer = await this.run<Awaited<ReturnType<Lab['describeFile']>>>((lab) =>
      lab.describeFile(file, companions),
    );
    if ('refusal' in answer) throw new InputError(answer.refusal, answer.code);
    return answer;
  }

  /** Without shared memory, which would need special headers, ending a worker is the only stop. */
  stop(): void {
    this.#end(new CancelledError('The work was cancelled.'));
  }

  #crash(reason: string): void {
    this.#end(new WorkerCrash(`The computation broke down: ${reason}`));
  }

  #end(error: Error): void {
    const connection = this.#connection;
    this.#connection = undefined;
    connection?.close();
    for (const reject of connection?.waiting ?? []) reject(error);
  }

  #connect(): Connection {
    const thread = startThread((reason) => connection === this.#connection && this.#crash(reason));
    const { port1, port2 } = new MessageChannel();
    port1.addEventListener('message', ({ data }: MessageEvent<Partial<Report>>) => {
      if (data.progress) this.onProgress?.(...data.progress);
    });
    thread.postMessage({ inputs: this.#inputs, port: port2 }, [port2] as never[]);
    const connection: Connection = {
      lab: wrap<Lab>(port1),
      waiting: new Set(),
      close() {
        thread.terminate();
        port1.close();
      },
    };
    return connection;
  }
}

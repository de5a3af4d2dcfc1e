/** A fault in a file or in the data. The message names the cause and the remedy. */
export class InputError extends Error {
  override name = 'InputError';
  /** Set where another file may yet resolve the fault. */
  readonly code: 'missing-file' | 'unknown-format' | undefined;

  constructor(message?: string, code?: InputError['code'] | ErrorOptions) {
    super(message, typeof code === 'object' ? code : undefined);
    this.code = typeof code === 'string' ? code : undefined;
  }
}

/** A setting that is unknown or out of range. */
export class UsageError extends Error {
  override name = 'UsageError';
}

/** Work that was stopped on request. */
export class CancelledError extends Error {
  override name = 'CancelledError';
}

/** By name, since an error that crosses from a worker loses its class. */
export function isError(error: unknown, kind: { new (): Error }): error is Error {
  return error instanceof Error && error.name === new kind().name;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The same error, with the files that it concerns named first if it is about input. */
export function naming(files: string, error: unknown): unknown {
  return files && isError(error, InputError)
    ? new InputError(`${files}: ${error.message}`, (error as InputError).code)
    : error;
}

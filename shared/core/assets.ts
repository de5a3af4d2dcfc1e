/** The package's own files: from disk in Node, and over the network in a browser. */

export const isNode: boolean = typeof globalThis.process?.getBuiltinModule === 'function';

export async function readAsset(url: URL): Promise<Uint8Array<ArrayBuffer>> {
  if (isNode) return process.getBuiltinModule('node:fs/promises').readFile(url);
  if (globalThis.process?.release?.name === 'node') {
    throw new Error(`Node ${process.version} is too old. Use 20.19, or 22.12 or later.`);
  }
  const response = await fetch(url).catch(() => undefined);
  if (!response?.ok) {
    throw new Error(`Could not load ${url.pathname}. Check the connection, and reload the page.`);
  }
  return new Uint8Array(await response.arrayBuffer());
}

/** Loads once, and again only after a failure. */
export function once<T>(load: () => Promise<T>): () => Promise<T> {
  let loading: Promise<T> | undefined;
  return () => {
    loading ??= load().catch((error: unknown) => {
      loading = undefined;
      throw error;
    });
    return loading;
  };
}

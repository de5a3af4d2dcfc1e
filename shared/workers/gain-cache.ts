/** Keeps the built-in head's gain between visits. If the browser refuses, it is computed as ever. */
import type { Memo } from '../core/module.js';

const CACHE = 'qubo-meg-gain';
/** The bundled worker's name is a hash that covers the core and the head, so it tells releases apart. */
const RELEASE = import.meta.url;
const SITE = RELEASE.slice(0, RELEASE.lastIndexOf('/') + 1);

async function readKept(): Promise<Map<string, Float32Array>> {
  const cache = await caches.open(CACHE);
  const kept = new Map<string, Float32Array>();
  for (const request of await cache.keys()) {
    const [release, name = ''] = request.url.split('?');
    const bytes = release === RELEASE && (await (await cache.match(request))?.arrayBuffer());
    if (bytes) kept.set(name, new Float32Array(bytes));
    else if (release?.startsWith(SITE)) await cache.delete(request);
  }
  return kept;
}

export async function openGainCache(): Promise<Memo> {
  const kept = await readKept().catch(() => new Map<string, Float32Array>());
  const write = async (name: string, values: Float32Array<ArrayBuffer>): Promise<void> =>
    (await caches.open(CACHE)).put(`${RELEASE}?${name}`, new Response(values));
  return {
    recall: (name) => kept.get(name),
    keep: (name, values) => void write(name, values).catch(() => undefined),
  };
}

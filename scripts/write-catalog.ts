/** Asks the core for its defaults and methods, so that TypeScript repeats none of them. */
import { readFileSync, writeFileSync } from 'node:fs';

const folder = new URL('../shared/generated/', import.meta.url);
const read = (path: string): Buffer => readFileSync(new URL(path, folder));

const { default: createCore } = await import(new URL('core.js', folder).href);
const core = await createCore({ wasmBinary: read('core.wasm') });
const { version } = JSON.parse(read('../../package.json').toString());
const catalog = { version, ...core.catalog({}).value };

writeFileSync(
  new URL('catalog.ts', folder),
  `export const CATALOG = ${JSON.stringify(catalog, null, 2)} as const;\n`,
);
writeFileSync(
  new URL('core.d.ts', folder),
  'export default function createCore(options: object): Promise<unknown>;\n',
);

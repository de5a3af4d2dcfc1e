/** Writes dist/qubo-meg.html: the whole page in one file, which asks for nothing else. */
import { readFileSync, writeFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { build, type Plugin, type Rollup } from 'vite';

const POLICY =
  "default-src 'none'; script-src 'unsafe-inline' 'wasm-unsafe-eval' blob:; worker-src blob: data:; connect-src data: blob:; style-src 'unsafe-inline'; img-src blob: data:; font-src data:; base-uri 'none'; form-action 'none'";
const LICENCES = ['LICENSE.txt', 'NOTICES.md', 'CREDITS.md', 'PACKAGES.md'];

/** Fails where the source no longer holds what is to be replaced. */
function replaced(text: string, old: RegExp, by: string): string {
  if (!old.test(text)) throw new Error(`The one file needs ${old}, which is gone.`);
  return text.replace(old, () => by);
}

const inline = (): Plugin => ({
  name: 'inline',
  enforce: 'pre',
  // NiiVue's codecs are for formats that the page never gives it.
  load: (id) => (/numcodecs\/dist\/(blosc|lz4|zstd)/.test(id) ? 'export default undefined;' : null),
  transform(code, id) {
    if (id.endsWith('katex.min.css'))
      return code.replace(/,\s*url\([^)]*\.(woff|ttf)\)\s*format\([^)]*\)/g, '');
    // The module is handed its wasm, and would otherwise carry a second copy.
    if (id.endsWith('generated/core.js'))
      return code.replace(/new URL\(["']core\.wasm["'],\s*import\.meta\.url\)/g, '"core.wasm"');
    if (!id.endsWith('workers/lab-worker.ts')) return null;
    return `import InlineWorker from './worker.ts?worker&inline';\n${replaced(code, /new Worker\(new URL\(.*?\}\)/s, 'new InlineWorker()')}`;
  },
});

const oneChunk = { output: { codeSplitting: false } };
const { output } = (await build({
  configFile: false,
  root: 'web',
  mode: 'one-file',
  logLevel: 'error',
  publicDir: false,
  plugins: [inline()],
  // Only a classic worker can start where the page has no origin.
  worker: { format: 'iife', plugins: () => [inline()], rolldownOptions: oneChunk },
  build: {
    write: false,
    assetsInlineLimit: () => true,
    cssCodeSplit: false,
    modulePreload: false,
    rolldownOptions: oneChunk,
  },
})) as Rollup.RollupOutput;

const textOf = (ending: string): string =>
  output
    .flatMap((file) =>
      file.fileName.endsWith(ending) ? `${'code' in file ? file.code : file.source}` : [],
    )
    .join('');
const packed = gzipSync(JSON.stringify({ style: textOf('.css'), script: textOf('.js') }), {
  level: 9,
});
const start = `<script type="module">
const packed = await fetch('data:application/gzip;base64,${packed.toString('base64')}');
const { style, script } = await new Response(packed.body.pipeThrough(new DecompressionStream('gzip'))).json();
const add = (tag, fields) => document.head.append(Object.assign(document.createElement(tag), fields));
add('style', { textContent: style });
add('script', { type: 'module', textContent: script });
</script>`;
const licences = LICENCES.map((name) => readFileSync(`dist/${name}`, 'utf8')).join('\n\n');

let page = readFileSync('web/index.html', 'utf8');
page = replaced(page, /default-src[^"]*/, POLICY);
page = replaced(
  page,
  /\.\/icon\.svg/,
  `data:image/svg+xml;base64,${readFileSync('web/icon.svg', 'base64')}`,
);
page = replaced(page, /<script type="module".*?<\/script>/, '');
page = replaced(page, /<li id="from-disk">.*?<\/li>/s, '');
page = replaced(
  page,
  /<\/body>/,
  `${start}\n<script type="text/plain" id="licences">\n${licences.replaceAll('<', '‹')}\n</script></body>`,
);
writeFileSync('dist/qubo-meg.html', page);

import { readdirSync, readFileSync } from 'node:fs';
import { defineConfig, type Plugin } from 'vite';
import { VitePWA } from 'vite-plugin-pwa';

/** The credits of the head and of the compiled core, beside Vite's list of bundled packages; the manual; and the empty list of hosted recordings. */
function credits(): Plugin {
  const manual = readdirSync('docs').filter((name) => name.endsWith('.md'));
  const files = {
    'LICENSE.txt': 'LICENSE',
    'CREDITS.md': 'public/head/CREDITS.md',
    'NOTICES.md': 'NOTICES.md',
    'CITATION.txt': 'CITATION.cff',
    ...Object.fromEntries(manual.map((name) => [`docs/${name}`, `docs/${name}`])),
    'recordings.json': 'public/recordings.json',
  };
  return {
    name: 'credits',
    generateBundle() {
      for (const [fileName, path] of Object.entries(files)) {
        this.emitFile({ type: 'asset', fileName, source: readFileSync(path) });
      }
    },
  };
}

export default defineConfig({
  root: 'web',
  base: './',
  publicDir: false,
  worker: { format: 'es' },
  build: {
    outDir: '../dist',
    emptyOutDir: true,
    assetsInlineLimit: 0,
    chunkSizeWarningLimit: 900,
    license: { fileName: 'PACKAGES.md' },
  },
  plugins: [
    credits(),
    VitePWA({
      injectRegister: false,
      manifest: false,
      workbox: {
        globPatterns: ['**/*.{html,js,css,wasm,bin,json,svg,woff2}'],
        // The MRI and its viewer load on demand, and a host may change the list of recordings.
        globIgnores: ['**/{t1,niivue,blosc,lz4,zstd}-*', 'recordings.json', 'qubo-meg.html'],
        navigateFallback: null,
        inlineWorkboxRuntime: true,
        skipWaiting: true,
        clientsClaim: true,
      },
    }),
  ],
});

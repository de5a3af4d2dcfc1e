import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { serveSite } from '../../scripts/site.js';
import { button, expect, inkOf, open, settled, shownSources, test } from './support.js';

test('the first load is under 1.5 MB compressed, and may touch no other origin', async ({
  page,
  site,
}) => {
  await open(page, site);
  const files = new Set(
    site.requests.map((request) => request.replace('GET /courses/meg/', '') || 'index.html'),
  );
  expect([...files].filter((file) => file.endsWith('.wasm'))).toHaveLength(1);
  expect(
    [...files].reduce((sum, file) => sum + gzipSync(readFileSync(join('dist', file))).length, 0),
  ).toBeLessThan(1.5e6);

  const other = await serveSite();
  const probe = await page.context().newPage();
  await probe.goto(site.url);
  expect(
    await probe.evaluate(
      (url) =>
        fetch(url, { mode: 'no-cors' }).then(
          () => 'sent',
          () => 'refused',
        ),
      other.url,
    ),
  ).toBe('refused');
  expect(other.requests).toEqual([]);
  other.close();
});

test('damaged and out-of-range links give a message and a working page', async ({ page, site }) => {
  for (const [link, message] of [
    ['v=1&nave=<b>&lesson=99', 'nave=<b>, lesson=99'],
    ['%E0%A4%A', 'is damaged'],
    ['v=1&placed=5_50_150,99999_50_150', 'out of range: this head has 8196'],
  ] as const) {
    await page.goto(`${site.url}#${link}`);
    await expect(page.locator('.notice').last()).toContainText(message);
    await settled(page);
    expect((await shownSources(page)).length).toBeGreaterThan(0);
  }
});

test('a crashed worker is replaced', async ({ page, site }) => {
  await open(page, site);
  const before = await shownSources(page);
  await page.workers()[0]?.evaluate(() => {
    // Every array leaves the core through this.
    Float32Array.prototype.slice = () => {
      throw new WebAssembly.RuntimeError('unreachable');
    };
  });
  await button(page, 'New trial').click();
  await expect(page.locator('.notice')).toContainText('started again');
  await settled(page);
  expect(await shownSources(page)).toHaveLength(2);
  expect(await shownSources(page)).not.toEqual(before);
});

test('a lost WebGL context is replaced', async ({ page, site }) => {
  await open(page, site);
  await expect.poll(() => inkOf(page)).toBeGreaterThan(0.05);
  const lost = await page
    .locator('.picture canvas')
    .evaluateHandle((canvas: HTMLCanvasElement) => canvas);
  await lost.evaluate((canvas) =>
    canvas.getContext('webgl2')?.getExtension('WEBGL_lose_context')?.loseContext(),
  );
  await expect.poll(() => lost.evaluate((canvas) => canvas.isConnected)).toBe(false);
  await expect.poll(() => inkOf(page)).toBeGreaterThan(0.05);
});

test('without WebGL it says so, and still shows results and plots', async ({ page, site }) => {
  await page.addInitScript(() => {
    const original = HTMLCanvasElement.prototype.getContext;
    HTMLCanvasElement.prototype.getContext = function (
      this: HTMLCanvasElement,
      kind: string,
      ...rest: unknown[]
    ) {
      return kind.startsWith('webgl') ? null : Reflect.apply(original, this, [kind, ...rest]);
    };
  });
  await open(page, site);
  await expect(page.locator('.notice')).toContainText('no WebGL');
  expect(await shownSources(page)).toHaveLength(2);
  await expect(page.getByRole('img', { name: 'Sensor traces over time' })).toBeVisible();
  await expect.poll(() => inkOf(page)).toBeGreaterThan(0.05);
});

test('without wasm SIMD it says what to do', async ({ page, site }) => {
  await page.addInitScript(() => {
    WebAssembly.validate = (bytes) => !(bytes as Uint8Array).includes(0x7b);
  });
  await page.goto(site.url);
  await expect(page.getByText('It lacks WebAssembly SIMD')).toBeVisible();
});

test.describe('with a service worker', () => {
  test.use({ serviceWorkers: 'allow' });

  test('it picks up a new release, and works without the server', async ({ page }, {
    outputDir,
  }) => {
    cpSync('dist', outputDir, { recursive: true });
    const site = await serveSite(outputDir);
    await open(page, site);
    await page.waitForFunction(() => navigator.serviceWorker.controller);

    const edit = (file: string, from: string | RegExp, to: string): void =>
      writeFileSync(
        join(outputDir, file),
        readFileSync(join(outputDir, file), 'utf8').replace(from, to),
      );
    edit('index.html', '<html', '<html data-release="next"');
    edit('sw.js', /(index\.html",revision:")\w+/, '$1next');
    await page.reload();
    await button(page, 'Reload').click();
    await expect(page.locator('html')).toHaveAttribute('data-release', 'next');

    site.close();
    await page.reload();
    await settled(page);
    expect(await shownSources(page)).toHaveLength(2);
    await page.getByRole('link', { name: 'Learn' }).click();
    await expect(page.locator('.katex')).toBeVisible();
  });
});

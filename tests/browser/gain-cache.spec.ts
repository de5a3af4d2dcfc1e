import type { Page } from '@playwright/test';
import { expect, open, settled, test } from './support.js';

// A moved head uses the kept conductor too.
const STATE = 'seed=7&methods=qubo,refined&headShiftMm=3';
const findings = (page: Page): Promise<string> => page.locator('table.sources').innerText();

const keptUrls = (page: Page): Promise<string[]> =>
  page.evaluate(async () =>
    (await (await caches.open('qubo-meg-gain')).keys()).map(({ url }) => url).sort(),
  );

const keptSizes = (page: Page): Promise<number[]> =>
  page.evaluate(async () => {
    const kept = await (await caches.open('qubo-meg-gain')).matchAll();
    return (await Promise.all(kept.map(async (it) => (await it.blob()).size))).sort();
  });

/** Scales part of what is kept, cuts it short, or files it under another release. */
const tamper = (page: Page, { scale = 1, length = Infinity, release = '' }): Promise<void> =>
  page.evaluate(
    async ({ scale, length, release }) => {
      const cache = await caches.open('qubo-meg-gain');
      for (const { url } of await cache.keys()) {
        const values = new Float32Array(await ((await cache.match(url)) as Response).arrayBuffer());
        const changed = values.slice(0, length).map((value, i) => (i % 5 ? value : value * scale));
        await cache.delete(url);
        await cache.put(
          release ? url.replace(/[^/]*\?/, `${release}?`) : url,
          new Response(changed),
        );
      }
    },
    { scale, length, release },
  );

async function revisit(page: Page): Promise<string> {
  await page.reload();
  await settled(page);
  await expect.poll(() => keptUrls(page)).toHaveLength(2);
  return findings(page);
}

test('a kept gain gives the same result, and a stale or cut one is replaced', async ({
  page,
  site,
}) => {
  await open(page, site, STATE);
  const computed = await findings(page);
  await expect.poll(() => keptUrls(page)).toHaveLength(2);
  const urls = await keptUrls(page);
  const sizes = await keptSizes(page);
  expect(await revisit(page)).toBe(computed);

  // A changed gain changes the result, so the kept one is what a visit uses.
  await tamper(page, { scale: 3 });
  expect(await revisit(page)).not.toBe(computed);

  await tamper(page, { release: 'worker-earlier.js' });
  expect(await revisit(page)).toBe(computed);
  await expect.poll(() => keptUrls(page)).toEqual(urls);

  await tamper(page, { length: 1001 });
  expect(await revisit(page)).toBe(computed);
  await expect.poll(() => keptSizes(page)).toEqual(sizes);
});

for (const [state, sabotage] of [
  [
    'full',
    'Cache.prototype.put = () => Promise.reject(new DOMException("", "QuotaExceededError"));',
  ],
  [
    'forbidden',
    'Object.defineProperty(self, "caches", { get() { throw new DOMException("", "SecurityError"); } });',
  ],
]) {
  test(`the page works where the cache is ${state}`, async ({ page, site }) => {
    await page.context().route('**/worker-*.js', async (route) => {
      const response = await route.fetch();
      await route.fulfill({ response, body: sabotage + (await response.text()) });
    });
    await open(page, site);
    await expect(page.locator('.error')).toContainText('mm');
    expect(await keptUrls(page)).toEqual([]);
  });
}

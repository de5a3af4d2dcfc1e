import { readFileSync, statSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { type Page, test as plainTest } from '@playwright/test';
import { serveSite } from '../../scripts/site.js';
import { button, expect, settled, shownSources, test } from './support.js';

const FILE = 'dist/qubo-meg.html';

function requestsOf(page: Page): string[] {
  const addresses: string[] = [];
  page.on(
    'request',
    (request) => /^(data|blob):/.test(request.url()) || addresses.push(request.url()),
  );
  return addresses;
}

test('the one file solves a trial from disk, with no request', async ({ page }) => {
  expect(statSync(FILE).size).toBeLessThan(8e6);
  const requests = requestsOf(page);
  await page.goto(`${pathToFileURL(FILE)}#v=1&seed=0`);
  await settled(page);
  expect(await shownSources(page)).toEqual([1318, 8153]);
  await page.getByRole('link', { name: 'Reproduce' }).click();
  await expect(page.locator('.verdicts')).toBeVisible();
  expect(requests).toHaveLength(1);
});

test.describe(() => {
  // Blocking them is done by a script that such a frame forbids.
  test.use({ serviceWorkers: 'allow' });

  test('the one file solves a trial in a sandboxed frame, with no request', async ({ page }) => {
    const site = await serveSite('dist', ({ url }, response) => {
      const frame =
        '<iframe sandbox="allow-scripts" width="1200" height="700" src="file#v=1&seed=0">';
      const body = url === '/file' ? readFileSync(FILE) : `<link rel="icon" href="data:,">${frame}`;
      return !!response.writeHead(200, { 'content-type': 'text/html' }).end(body);
    });
    await page.goto(new URL(site.url).origin);
    const frame = page.frameLocator('iframe');
    await settled(frame);
    await button(frame, 'Refined').click();
    await expect.poll(() => shownSources(frame)).toEqual([1318, 8153, 1318, 8153]);
    expect(site.requests).toEqual(['GET /', 'GET /file']);
    site.close();
  });
});

plainTest('the ordinary page on a disk says what to open instead', async ({ page }) => {
  await page.goto(`${pathToFileURL('dist/index.html')}`);
  await expect(page.locator('#from-disk')).toBeVisible();
  await expect(page.locator('#from-disk')).toContainText('qubo-meg.html');
});

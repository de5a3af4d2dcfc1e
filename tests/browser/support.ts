import { AxeBuilder } from '@axe-core/playwright';
import { test as base, expect } from '@playwright/test';
import { serveSite } from '../../scripts/site.js';

export { expect };

/** Every test gets its own server, and fails if the page logs an error. */
export const test = base.extend({
  site: async ({ browserName: _ }, use) => {
    const site = await serveSite();
    await use(site);
    site.close();
  },
  page: async ({ page }, use) => {
    const errors = [];
    page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
    page.on('pageerror', (error) => errors.push(error.message));
    await use(page);
    expect(errors).toEqual([]);
  },
});

export async function settled(page) {
  await expect(page.locator('.view[data-status=idle]')).toBeVisible();
  await expect(page.locator('.stale')).toHaveCount(0);
}

export async function open(page, site, state = '') {
  await page.goto(`${site.url}#v=1${state && '&'}${state}`);
  await settled(page);
}

export const shownSources = async (page) =>
  (await page.locator('table.sources tbody td.index').allTextContents()).map(Number);
export const button = (page, name) => page.getByRole('button', { name, exact: true });

export async function saved(page, click) {
  const [download] = await Promise.all([page.waitForEvent('download'), click()]);
  const chunks = await (await download.createReadStream()).toArray();
  return {
    name: download.suggestedFilename(),
    mimeType: 'application/octet-stream',
    buffer: Buffer.concat(chunks),
  };
}

/** The share of the brain's canvas that is drawn on. */
export const inkOf = (page) =>
  page
    .locator('.picture canvas')
    .first()
    .evaluate((canvas) => {
      const context = new OffscreenCanvas(64, 64).getContext('2d');
      context.drawImage(canvas, 0, 0, 64, 64);
      return (
        context.getImageData(0, 0, 64, 64).data.filter((value, i) => i % 4 === 3 && value > 200)
          .length /
        64 ** 2
      );
    });

export const DATA = process.env.QUBO_MEG_DATA;
export const needsData = () =>
  test.skip(
    !DATA && process.env.CI !== 'true',
    'Set QUBO_MEG_DATA to the folder of real recordings.',
  );
export const file = (name, bytes) => ({
  name,
  mimeType: 'application/octet-stream',
  buffer: Buffer.from(bytes),
});
export const drop = (page, files) => page.getByLabel('Choose files…').setInputFiles(files);

export async function expectAccessible(page) {
  const { violations } = await new AxeBuilder({ page }).setLegacyMode().analyze();
  expect(
    violations.flatMap(({ id, nodes }) => nodes.map(({ target }) => `${id}: ${target}`)),
  ).toEqual([]);
}

/** Emulated graphics take seconds over the slices, so tests that are not about them go without. */
export const skipSlices = (page) =>
  page.route('**/niivue-*.js', (route) =>
    route.fulfill({
      contentType: 'text/javascript',
      body: 'export const openViewer = async () => ({ show() {}, dispose() {} });',
    }),
  );

import { join } from 'node:path';
import { AxeBuilder } from '@axe-core/playwright';
import { test as base, expect, type FrameLocator, type Locator, type Page } from '@playwright/test';
import { type Site, serveSite } from '../../scripts/site.js';

export { expect };

export interface MemoryFile {
  name: string;
  mimeType: string;
  buffer: Buffer;
}

/** Every test gets its own server, and fails if the page logs an error. */
export const test = base.extend<{ site: Site }>({
  site: async ({ browserName: _ }, use) => {
    const site = await serveSite();
    await use(site);
    site.close();
  },
  page: async ({ page }, use) => {
    const errors: string[] = [];
    page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
    page.on('pageerror', (error) => errors.push(error.message));
    await use(page);
    expect(errors).toEqual([]);
  },
});

export async function settled(page: Page | FrameLocator): Promise<void> {
  await expect(page.locator('.view[data-status=idle]')).toBeVisible();
  await expect(page.locator('.stale')).toHaveCount(0);
}

export async function open(page: Page, site: Site, state = ''): Promise<void> {
  await page.goto(`${site.url}#v=1${state && '&'}${state}`);
  await settled(page);
}

export const shownSources = async (page: Page | FrameLocator): Promise<number[]> =>
  (await page.locator('table.sources tbody td.index').allTextContents()).map(Number);
export const button = (page: Page | FrameLocator, name: string): Locator =>
  page.getByRole('button', { name, exact: true });

export async function boxOf(
  target: Locator,
): Promise<Pick<DOMRect, 'x' | 'y' | 'width' | 'height'>> {
  const box = await target.boundingBox();
  if (!box) throw new Error(`${target} is not visible.`);
  return box;
}

export async function saved(page: Page, click: () => Promise<void>): Promise<MemoryFile> {
  const [download] = await Promise.all([page.waitForEvent('download'), click()]);
  const chunks = await (await download.createReadStream()).toArray();
  return file(download.suggestedFilename(), Buffer.concat(chunks));
}

/** The share of the brain's canvas that is drawn on. */
export const inkOf = (page: Page): Promise<number> =>
  page
    .locator('.picture canvas')
    .first()
    .evaluate((canvas: HTMLCanvasElement) => {
      const context = new OffscreenCanvas(64, 64).getContext(
        '2d',
      ) as OffscreenCanvasRenderingContext2D;
      context.drawImage(canvas, 0, 0, 64, 64);
      return (
        context.getImageData(0, 0, 64, 64).data.filter((value, i) => i % 4 === 3 && value > 200)
          .length /
        64 ** 2
      );
    });

export const DATA = process.env.QUBO_MEG_DATA ?? '';
export const needsData = (): void =>
  test.skip(
    !DATA && process.env.CI !== 'true',
    'Set QUBO_MEG_DATA to the folder of real recordings.',
  );
export const file = (name: string, bytes: Uint8Array | string): MemoryFile => ({
  name,
  mimeType: 'application/octet-stream',
  buffer: Buffer.from(bytes),
});
export const drop = (page: Page, files: string | string[] | MemoryFile[]): Promise<void> =>
  page.getByLabel('Choose files…').setInputFiles(files);

export const dropData = (page: Page, ...names: string[]): Promise<void> =>
  drop(
    page,
    names.map((name) => join(DATA, name)),
  );

/** A field takes its value only on Enter. */
export async function enter(page: Page, label: string, text: string): Promise<void> {
  await page.getByLabel(label).fill(text);
  await page.getByLabel(label).press('Enter');
}

export async function expectAccessible(page: Page): Promise<void> {
  const { violations } = await new AxeBuilder({ page }).setLegacyMode().analyze();
  expect(
    violations.flatMap(({ id, nodes }) => nodes.map(({ target }) => `${id}: ${target}`)),
  ).toEqual([]);
}

/** Emulated graphics take seconds over the slices, so tests that are not about them go without. */
export const skipSlices = (page: Page): Promise<unknown> =>
  page.route('**/niivue-*.js', (route) =>
    route.fulfill({
      contentType: 'text/javascript',
      body: 'export const openViewer = async () => ({ show() {}, dispose() {} });',
    }),
  );

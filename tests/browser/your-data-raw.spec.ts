import { cpSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import type { Locator, Page } from '@playwright/test';
import { unzipSync } from 'fflate';
import {
  button,
  DATA,
  dropData,
  enter,
  expect,
  expectAccessible,
  needsData,
  saved,
  settled,
  shownSources,
  skipSlices,
  test,
} from './support.js';

const EEG_RATE_HZ = 128;

const eventRow = (page: Page, name: string): Locator =>
  page.locator('.events tr', { hasText: name }).locator('td');

/** A real drag from the desktop, which alone gives the page a folder's entries. */
async function dropFolder(page: Page, path: string): Promise<void> {
  const session = await page.context().newCDPSession(page);
  const data = { items: [], files: [path], dragOperationsMask: 1 };
  for (const type of ['dragEnter', 'dragOver', 'drop'] as const)
    await session.send('Input.dispatchDragEvent', { type, x: 200, y: 200, data });
}

test.beforeEach(async ({ page, site }) => {
  needsData();
  await skipSlices(page);
  await page.goto(`${site.url}#v=1&view=data`);
  await expect(button(page, 'Open an example')).toBeVisible();
});

test('continuous EEG goes to sources, survives a wrong setting, and leaves nothing behind', async ({
  page,
}) => {
  await dropData(page, 'eeglab/eeglab_data.fdt');
  await expect(page.locator('.files')).toContainText('add its header');
  await expect(page.getByRole('alert')).toHaveCount(0);
  await dropData(page, 'eeglab/eeglab_data.set');
  await expect.poll(() => shownSources(page)).not.toEqual([]);
  await expect(page.locator('.files li')).toHaveText([/eeglab_data\.set.*with eeglab_data\.fdt/]);
  await expect(eventRow(page, 'square').first()).toHaveText('80');
  expect(Number(await eventRow(page, 'square').nth(1).textContent())).toBeGreaterThan(60);

  await page.getByText('Rejection, mains hum and differences').click();
  await page.getByLabel('Leave out epochs').selectOption('By my own limits');
  await enter(page, 'EEG limit', '1');
  await expect(page.getByRole('alert')).toBeVisible();
  await expect(eventRow(page, 'square').first()).toHaveText('80');
  expect(await shownSources(page)).not.toEqual([]);
  await enter(page, 'EEG limit', '120');
  await page.getByLabel('Difference of').selectOption('square');
  await expect(page.locator('figcaption').first()).toContainText(/square.+rt/);
  await settled(page);
  await expect(page.locator('.raw .event').first()).toContainText('square');
  await page.getByLabel('Scroll through the channels').press('End');
  await expect(page.locator('.raw')).toContainText('O2');
  const scroll = page.getByLabel('Scroll in time');
  await expect(async () => {
    await scroll.press('PageUp');
    // Each screen is awaited, so that a slow machine scrolls past none.
    const startS = (Number(await scroll.inputValue()) / EEG_RATE_HZ).toFixed(1);
    await expect(page.getByRole('img', { name: `The recording from ${startS} s` })).toBeVisible();
    expect(await page.locator('.raw .rejected').count()).toBeGreaterThan(0);
  }).toPass({ intervals: [0], timeout: 20_000 });
  await expect(page.locator('.raw .rejected').first()).toBeVisible();
  await expectAccessible(page);
  const zip = await saved(page, () => button(page, 'Save averages and covariance (FIF)').click());
  expect(Object.keys(unzipSync(zip.buffer))).toEqual([
    'eeglab_data-ave.fif',
    'eeglab_data-cov.fif',
  ]);

  await enter(page, 'Window from (ms)', '450');
  await page.getByText('Rank, baseline, artefacts').click();
  await enter(page, 'Channels to leave out', 'no such channel');
  await dropData(page, 'level2_raw-ave.fif');
  await settled(page);
  await expect(page.locator('.events')).toHaveCount(0);
  await expect(page.getByLabel('Window from (ms)')).toHaveValue('');
  await expect(page.getByLabel('Channels to leave out')).toHaveValue('');
});

test('a header waits for its samples, and takes positions from a file', async ({ page }) => {
  await dropData(page, 'eeglab/eeglab_data.set');
  await expect(page.locator('.outcome')).toContainText('needs eeglab_data.fdt');
  await expect(page.getByRole('alert')).toHaveCount(0);
  await dropData(page, 'eeglab/eeglab_data.fdt');
  await expect.poll(() => shownSources(page)).not.toEqual([]);
  await expect(page.locator('.waiting')).toHaveCount(0);
  await dropData(page, 'eeglab/eeglab_chan32.locs');
  await expect(page.locator('.files')).toContainText('32 electrodes');
  await expect(page.locator('.outcome')).toContainText('eeglab_chan32.locs');
});

test('CTF folders go to sources, each with its own files', async ({ page }, testInfo) => {
  const dataset = join(DATA, 'somMDYO-18av.ds');
  await dropFolder(page, dataset);
  await expect.poll(() => shownSources(page)).not.toEqual([]);
  await expect(page.locator('.files li')).toHaveText([/somMDYO-18av\.ds.*BadChannels/]);
  await expect(page.locator('.understood')).toContainText('marked bad');

  const other = testInfo.outputPath('other.ds');
  cpSync(dataset, other, { recursive: true });
  rmSync(join(other, 'BadChannels'));
  // The first folder's result is set aside while the second is solved, which may be too brief to poll for.
  await page.locator('.result').evaluate((result: HTMLElement) =>
    new MutationObserver(() => {
      if (result.inert) result.dataset.wasInert = 'yes';
    }).observe(result, { attributeFilter: ['inert'] }),
  );
  await page.getByLabel('Choose a folder…').setInputFiles(other);
  await expect(page.locator('.result')).toHaveAttribute('data-was-inert', 'yes');
  await expect(page.locator('.files li')).toHaveCount(2);
  await settled(page);
  await expect(page.locator('.understood')).not.toContainText('marked bad');
});

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Download, Request } from '@playwright/test';
import { openStudy } from 'qubo-meg';
import {
  button,
  DATA,
  drop,
  dropData,
  enter,
  expect,
  file,
  needsData,
  saved,
  settled,
  shownSources,
  skipSlices,
  test,
} from './support.js';

test.beforeEach(({ page }) => skipSlices(page));

test('the example comes back, bad files lose nothing, names stay text, and nothing is sent', async ({
  page,
  site,
}) => {
  const requests: Request[] = [];
  page.context().on('request', (request) => requests.push(request));
  await page.goto(`${site.url}#v=1&view=data`);
  const downloads: Download[] = [];
  page.on('download', (download) => downloads.push(download));
  await button(page, 'Download the example').click();
  await expect.poll(() => downloads.length).toBe(2);
  const [evoked, covariance] = (await Promise.all(
    downloads.map(async (download) => readFileSync(await download.path())),
  )) as [Buffer, Buffer];

  const MARKUP = '<img src=x>';
  evoked.write('=<i>/..', evoked.indexOf('Trial 0'));
  await drop(page, [file('noise', covariance), file(MARKUP, evoked)]);
  const study = await openStudy();
  const wanted = study
    .localize(study.simulate(), { sources: 'auto' })
    .sources.map(({ index }) => index);
  await expect.poll(() => shownSources(page)).toEqual(wanted);
  await expect(page.locator('.files')).toContainText(MARKUP);
  await expect(page.locator('figcaption').first()).toContainText('=<i>/..');
  expect((await saved(page, () => button(page, 'Dipoles (DIP)').click())).name).toBe('0-i.dip');

  await drop(page, [file('cut.fif', evoked.subarray(0, 40_000)), file('notes.json', '{"a":')]);
  await expect(page.getByRole('alert')).toHaveText([
    /cut\.fif: .*truncated/,
    /notes\.json: This is not whole JSON/,
  ]);
  await drop(page, [
    file(
      'other-cov.fif',
      Buffer.from(covariance.toString('latin1').replaceAll('MEG ', 'XYZ '), 'latin1'),
    ),
  ]);
  await expect(page.getByRole('alert')).toContainText('no channel in common');
  expect(await shownSources(page)).toEqual(wanted);
  await expect(page.getByRole('alert')).toBeInViewport();
  await expect(page.locator('.result.outdated[inert]')).toBeVisible();
  await button(page, 'Remove other-cov.fif').click();
  await page.getByLabel('Sources', { exact: true }).selectOption('3');
  await expect.poll(() => shownSources(page)).toHaveLength(3);

  const shown = await shownSources(page);
  const result = await saved(page, () => button(page, 'Result (JSON)').click());
  await page.reload();
  await drop(page, [result]);
  await expect.poll(() => shownSources(page)).toEqual(shown);
  await expect(page.getByRole('img', { name: "The sources' time courses" })).toBeVisible();

  const OWN_FILE = /^GET \/courses\/meg\/(assets\/[\w.-]+|recordings\.json)?$/;
  expect(site.requests.filter((request) => !OWN_FILE.test(request))).toEqual([]);
  expect(
    requests.filter(
      (request) =>
        request.postData() ||
        !request
          .url()
          .replace(/^blob:/, '')
          .replace(/^data:/, site.url)
          .startsWith(new URL(site.url).origin),
    ),
  ).toEqual([]);
});

test('real files, in any order, give both auditory cortices', async ({ page, site }) => {
  needsData();
  await page.goto(`${site.url}#v=1&view=data`);
  await dropData(page, 'sample_audvis-cov.fif', 'sample_audvis_trunc-trans.fif');
  await expect(page.locator('.files')).toContainText('a coordinate transform');
  await dropData(page, 'test-ave.fif.gz', 'subject-fwd.fif');
  await expect(page.locator('.understood')).toContainText('303 (MEG)');
  await page.getByLabel('Condition').selectOption({ index: 1 });
  await page.getByLabel('Method', { exact: true }).selectOption('QUBO');
  await enter(page, 'Window from (ms)', '60');
  await enter(page, 'Window to (ms)', '120');
  await settled(page);
  const [, { selected }] = JSON.parse(readFileSync(join(DATA, '../cases/auditory.json'), 'utf8'));
  await expect.poll(async () => (await shownSources(page)).sort((a, b) => a - b)).toEqual(selected);
});

test('a doubt stands above the result, and notes are folded away', async ({ page, site }) => {
  needsData();
  await page.goto(`${site.url}#v=1&view=data`);
  await dropData(page, '../cases/faults/montage-rotated-ave.fif');
  await expect(page.locator('.answer + .diagnostics .doubt')).toContainText('turned by 90°');
  const note = page.getByText('No forward solution was given');
  await expect(note).toBeHidden();
  await page.getByText('notes on what was done').click();
  await expect(note).toBeVisible();
});

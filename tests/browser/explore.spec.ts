import { openStudy } from 'qubo-meg';
import {
  boxOf,
  button,
  expect,
  inkOf,
  open,
  saved,
  settled,
  shownSources,
  test,
} from './support.js';

const study = await openStudy();
const answer = (trial: { seed?: number }): number[] =>
  study.localize(study.simulate(trial), trial).sources.map(({ index }) => index);

test("from a sub-folder, a new trial shows the API's answer, and back and forward work", async ({
  page,
  site,
}) => {
  await page.goto(site.url);
  await expect.poll(() => shownSources(page)).toEqual(answer({}));
  await expect.poll(() => inkOf(page)).toBeGreaterThan(0.05);
  await button(page, 'New trial').click();
  await expect.poll(() => shownSources(page)).toEqual(answer({ seed: 1 }));
  await expect(page).toHaveURL(/seed=1/);
  await page.goBack();
  await expect.poll(() => shownSources(page)).toEqual(answer({}));
  await page.goForward();
  await expect.poll(() => shownSources(page)).toEqual(answer({ seed: 1 }));
});

test('a dragged source is followed, and its link gives the same in a fresh browser', async ({
  page,
  site,
  context,
  browser,
}) => {
  await context.grantPermissions(['clipboard-read', 'clipboard-write']);
  await open(page, site);
  const before = await shownSources(page);
  const grip = await boxOf(page.locator('.grip').first());
  await page.mouse.move(grip.x + grip.width / 2, grip.y + grip.height / 2);
  await page.mouse.down();
  await page.mouse.move(grip.x - 50, grip.y + 60, { steps: 8 });
  await page.mouse.up();
  await button(page, 'Refined').click();
  await expect(page).toHaveURL(/placed=.*refined/);
  await settled(page);
  const after = await shownSources(page);
  expect(after.slice(0, 2)).not.toEqual(before);

  await button(page, 'Copy a link to this state').click();
  const fresh = await browser.newPage();
  await fresh.goto(await page.evaluate(() => navigator.clipboard.readText()));
  await expect.poll(() => shownSources(fresh)).toEqual(after);
  await fresh.close();
});

test('sources are added, moved and removed by keyboard', async ({ page, site }) => {
  await open(page, site);
  await page.getByRole('application').press('Enter');
  const third = page.locator('.mark.truth').nth(2);
  const added = `${await third.getAttribute('data-source')}`;
  await page.getByRole('button', { name: /^Source 3/ }).press('ArrowUp');
  await expect(third).not.toHaveAttribute('data-source', added);
  await page.getByRole('button', { name: /^Source 3/ }).press('Delete');
  await expect(page.locator('.mark.truth')).toHaveCount(2);
});

test('long work shows progress and can be cancelled', async ({ page, site }) => {
  await open(page, site);
  await page.goto(`${site.url}#v=1&solver=paper&reads=1000000`);
  await expect(page.getByRole('progressbar', { name: 'Annealing' })).toBeVisible();
  await expect(page.locator('.method-panel.stale')).toHaveCount(1);
  await expect(page.locator('.findings.stale')).toHaveCount(1);
  await button(page, 'Cancel').click();
  await expect(page.getByText('Cancelled.')).toBeVisible();
  await page.getByLabel('Solver').selectOption('Fast annealer');
  await expect.poll(() => shownSources(page)).toEqual(answer({}));
});

test('an embedded figure stands alone, and saves as an image', async ({ page, site }) => {
  await open(page, site, 'embed=brain');
  await expect(page.locator('figure')).toHaveCount(1);
  await expect(page.locator('header')).toHaveCount(0);
  const { buffer } = await saved(page, () =>
    page.getByRole('button', { name: /^Save as an image/ }).click(),
  );
  expect(buffer.subarray(1, 4).toString()).toBe('PNG');
  expect(buffer.length).toBeGreaterThan(200_000);
});

test.describe('on a phone', () => {
  test.use({ viewport: { width: 375, height: 740 }, hasTouch: true, isMobile: true });

  test('a tap adds a source, and no view is wider than the screen', async ({ page, site }) => {
    await open(page, site, 'sources=0');
    await page.getByRole('application').tap();
    await expect(page.locator('.mark.truth')).toHaveCount(1);
    const gaps = await page.locator('header nav a').evaluateAll((links) => {
      const words = links.map((link) => {
        const range = document.createRange();
        range.selectNodeContents(link);
        return range.getBoundingClientRect();
      });
      return words.slice(1).map(({ left }, i) => left - (words[i]?.right ?? left));
    });
    expect(Math.min(...gaps)).toBeGreaterThan(12);
    for (const [name, widestPart] of Object.entries({
      Learn: '.bars',
      Reproduce: 'table.results',
      'Your data': '.drop-zone',
      Explore: 'table.sources',
    })) {
      await page.getByRole('link', { name, exact: true }).tap();
      await expect(page.locator(widestPart).first()).toBeVisible();
      expect(await page.evaluate(() => document.documentElement.scrollWidth), name).toBe(375);
    }
  });
});

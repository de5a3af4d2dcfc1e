import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Locator, Page } from '@playwright/test';
import { serveSite } from '../../scripts/site.js';
import {
  boxOf,
  button,
  DATA,
  drop,
  dropData,
  expect,
  expectAccessible,
  needsData,
  saved,
  settled,
  shownSources,
  skipSlices,
  test,
} from './support.js';

const indexOf = ({ index }: { index: number }): number => index;
const regions = (page: Page): Locator => page.locator('table.sources td.words');

/** Where the upright of the cross is on the first slice, which is seen from behind, from 0 to 1. */
async function crossOnSlice(page: Page): Promise<number> {
  await expect(page.locator('.mri[aria-busy=false]')).toBeVisible();
  return page.locator('.mri canvas').evaluate((canvas: HTMLCanvasElement) => {
    const { width, height } = canvas;
    const context = new OffscreenCanvas(width, height).getContext(
      '2d',
    ) as OffscreenCanvasRenderingContext2D;
    context.drawImage(canvas, 0, 0);
    const { data } = context.getImageData(0, 0, width, height);
    const coloured = Array.from({ length: width / 2 }, (_, x) => {
      let count = 0;
      for (let at = 4 * x; at < data.length / 2; at += 4 * width)
        if (Math.abs((data[at] ?? 0) - (data[at + 2] ?? 0)) > 80) count++;
      return count;
    });
    return coloured.indexOf(Math.max(...coloured)) / coloured.length;
  });
}

test.beforeEach(needsData);

test('a tone alone names both temporal lobes, and the traces steer the result', async ({
  page,
  site,
}) => {
  await page.goto(`${site.url}#v=1&view=data`);
  await dropData(page, 'left-auditory-ave.fif');
  await expect(page.locator('.answer')).toContainText(
    /^Two sources: .*right superior temporal.*left superior temporal/,
  );
  await expect.poll(() => crossOnSlice(page)).toBeGreaterThan(0.65);
  await button(page, '2').click();
  await expect.poll(() => crossOnSlice(page)).toBeLessThan(0.35);
  await button(page, 'Inner left').click();
  await expect(page.locator('.hero .mark')).toHaveText(['2']);
  await expectAccessible(page);

  const window = (): Promise<number[]> =>
    Promise.all(
      ['from', 'to'].map(async (edge) =>
        Number(await page.getByLabel(`Window ${edge} (ms)`).inputValue()),
      ),
    );
  const traces = page.getByRole('application', { name: /Steer the magnetometers/ });
  await traces.scrollIntoViewIfNeeded();
  const { x, y, width } = await boxOf(traces);
  const at = (ms: number): number => x + 46 + ((ms + 200) / 700) * (width - 58);
  await page.mouse.move(at(140), y + 30);
  await page.mouse.down();
  await page.mouse.move(at(50), y + 30, { steps: 2 });
  await page.mouse.up();
  await expect.poll(window).toEqual([expect.closeTo(50, -1), expect.closeTo(140, -1)]);
  await settled(page);
  await page.getByLabel('Time of the maps').fill('180');
  await traces.press('ArrowRight');
  await traces.press(']');
  await expect(page.getByLabel('Window to (ms)')).toHaveValue('105');

  await traces.press('ArrowDown');
  await traces.press('Delete');
  await expect(page.getByText('101 magnetometers', { exact: true })).toBeVisible();
  await traces.click();
  await expect(page.getByText('100 magnetometers', { exact: true })).toBeVisible();
  const map = page.getByRole('img', { name: /^Measured map/ });
  await map.scrollIntoViewIfNeeded();
  await page.mouse.click(
    ...(await map.locator('.sensor-dots').evaluate((dots: SVGPathElement) => {
      const [across, down] =
        dots
          .getAttribute('d')
          ?.match(/-?[\d.]+/g)
          ?.map(Number) ?? [];
      const point = new DOMPoint(across, down).matrixTransform(dots.getScreenCTM() ?? undefined);
      return [point.x, point.y] as const;
    })),
  );
  await expect(page.getByRole('button', { name: /^Put MEG .* back/ })).toHaveCount(3);
  await button(page, 'Put MEG 0111 back').click();
  await settled(page);

  const svg = await saved(page, () => button(page, 'Save as SVG: 100 magnetometers').click());
  expect(`${svg.buffer}`.match(/<path /g)?.length).toBeGreaterThan(100);
  const png = await saved(page, () => button(page, 'Brain views (PNG)').click());
  expect(png.buffer.readUInt32BE(16)).toBeGreaterThan(1500);
  const report = `${(await saved(page, () => button(page, 'Report (HTML)').click())).buffer}`;
  const command = report.match(/<pre>qubo-meg (.*) --out/)?.[1]?.replaceAll('&#39;', "'");
  const again = execFileSync(
    'sh',
    ['-c', `node ${process.cwd()}/lib/cli/main.js ${command} --json`],
    { cwd: DATA, encoding: 'utf8' },
  );
  expect(JSON.parse(again).results[0].sources.map(indexOf)).toEqual(await shownSources(page));

  await button(page, "Try the paper's method").click();
  await expect(page.locator('.hero figcaption')).toContainText('QUBO');
  await page.getByLabel('Method', { exact: true }).selectOption('dSPM');
  await expect(page.getByRole('img', { name: 'Colour bar of the map' })).toBeVisible();
});

test("with the subject's files, each condition is in its lobe, and another recording gets none of them", async ({
  page,
  site,
}) => {
  await page.goto(`${site.url}#v=1&view=data`);
  await dropData(
    page,
    'test-ave.fif.gz',
    'subject-fwd.fif',
    'sample_audvis-cov.fif',
    'mri/brain.mgz',
  );
  await expect(page.locator('.doubt')).toContainText('only the likeliest');
  await expect(page.locator('.findings')).toContainText("fitting the forward solution's cortex");
  await expect(page.locator('.slices figcaption')).toContainText('brain.mgz');
  await expect.poll(() => crossOnSlice(page)).toBeLessThan(0.4);
  await button(page, 'Show it').first().click();
  await expect(page.locator('.sensors .pointed').first()).toBeInViewport();
  for (const [index, name, wanted] of [
    [0, 'Left Aud', /temporal lobe/],
    [1, 'Right Aud', /^left .*temporal lobe/],
    [2, 'Left vis', /^right .*occipital lobe/],
    [3, 'Right vis', /^left .*occipital lobe/],
  ] as const) {
    await page.getByLabel('Condition', { exact: true }).selectOption({ index });
    await expect(page.locator('.hero figcaption')).toContainText(name);
    await expect(regions(page).first()).toContainText(wanted);
  }
  await page.getByLabel('Beside this result').selectOption('Right Auditory');
  await expect(page.locator('.rival li', { hasText: 'left superior temporal' })).toBeVisible();
  await button(page, 'Subtract the baseline').press('Enter');
  await expect(button(page, 'Subtract the baseline')).toHaveCount(0);
  await page.getByLabel('Beside this result').selectOption('All methods');
  await expect(page.locator('.rival:has(li)')).toHaveCount(7);
  await page.getByLabel('Beside this result').selectOption('Nothing');

  await dropData(page, 'somMDYO-18av.ds_raw.fif');
  await expect(page.locator('.understood')).toContainText('the fitted template');
  await expect(page.locator('.files li').last()).toContainText('2 conditions');
  await page
    .locator('.files li', { hasText: 'test-ave' })
    .getByRole('button', { name: 'Use' })
    .click();
  await expect(page.locator('.understood')).toContainText('your forward solution');
  await expect(page.locator('.hero figcaption')).toContainText('Right vis');
});

test('a hosted recording opens from a link with its settings, and only from this site', async ({
  page,
}) => {
  await skipSlices(page);
  const recordings = [
    {
      id: 'a&b',
      title: '<i>Tone</i>',
      files: ['data/tone.fif'],
      settings: { method: 'qubo', tmin: 0.06, tmax: 0.12 },
    },
    { id: 'far', title: 'Far', files: ['//localhost:1/tone.fif'] },
  ];
  const site = await serveSite('dist', ({ url = '' }, response) => {
    if (url.endsWith('/recordings.json'))
      return !!response.end(JSON.stringify({ version: 1, recordings }));
    return (
      url.endsWith('/data/tone.fif') &&
      !!response.end(readFileSync(join(DATA, 'left-auditory-ave.fif')))
    );
  });
  await page.goto(`${site.url}#v=1&view=data`);
  await button(page, 'Far').click();
  await expect(page.getByRole('alert')).toContainText('is not on this site');
  await button(page, '<i>Tone</i>').click();
  await expect(page.locator('.hero figcaption')).toContainText('QUBO, 62 to 120 ms');
  await button(page, 'Remove data/tone.fif').click();
  await expect(page.locator('.welcome')).toBeVisible();
  await button(page, '<i>Tone</i>').click();
  await page.getByLabel('Sources', { exact: true }).selectOption('1');
  await expect(page).toHaveURL(/recording=a%26b&choices=/);
  await page.reload();
  await expect(page.locator('.hero figcaption')).toContainText('QUBO, 62 to 120 ms');
  expect(await shownSources(page)).toHaveLength(1);

  await drop(page, 'tests/api/released/result-1.json');
  const [{ sources }] = JSON.parse(
    readFileSync('tests/api/released/result-1.json', 'utf8'),
  ).results;
  await expect.poll(() => shownSources(page)).toEqual(sources.map(indexOf));
  await expect(page.getByRole('img', { name: "The sources' time courses" })).toBeVisible();
  site.close();
});

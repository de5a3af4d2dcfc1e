import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { button, DATA, enter, expect, needsData, saved, settled, test } from './support.js';

test("a run that is stopped and resumed gives the command's numbers, and a point opens its trial", async ({
  page,
  site,
}) => {
  const TRIALS = 16;
  await page.goto(`${site.url}#v=1&view=reproduce&trials=${TRIALS}`);
  const finished = async (): Promise<number> =>
    Number(await page.locator('.experiment').getAttribute('data-trials'));
  await button(page, 'Recompute on this device').click();
  // Pressed from within the page, at the first finished trial: a fast machine would outrun the test.
  await page.waitForFunction(() => {
    if (!/Main benchmark: [1-9]/.test(document.querySelector('.run-progress')?.textContent ?? ''))
      return false;
    document.querySelector<HTMLElement>('button.large')?.click();
    return true;
  });
  await expect(button(page, 'Resume')).toBeVisible();
  await expect.poll(finished).toBeGreaterThan(0);
  expect(await finished()).toBeLessThan(TRIALS);

  await button(page, 'Resume').click();
  await page.getByRole('link', { name: 'Noise', exact: true }).click();
  await expect(page.getByText('From 5 to 100 averages')).toBeVisible();
  await page.goBack();
  await expect.poll(finished).toBe(TRIALS);
  await button(page, 'Stop').click();
  await expect(page.locator('.origin')).toContainText(`${TRIALS} of ${TRIALS} trials match`);

  const { buffer } = await saved(page, () => button(page, 'Summary (JSON)').click());
  const printed = JSON.parse(
    execFileSync('node', [
      'lib/cli/main.js',
      'experiment',
      'main',
      '--trials',
      `${TRIALS}`,
      '--json',
    ]).toString(),
  );
  expect(JSON.parse(`${buffer}`)).toEqual(printed);
  await expect(page.locator('tr[data-method=mxne] .ours').first()).toHaveText(
    printed.rows[3].mean_mm.toFixed(1),
  );
  await expect(page.locator('.verdicts li')).toHaveCount(printed.claims.length);

  const figure = await saved(page, () =>
    button(page, 'Save as an image: Error of each method').click(),
  );
  expect(
    await page.evaluate(
      (text) =>
        new DOMParser().parseFromString(text, 'image/svg+xml').querySelectorAll('circle').length,
      `${figure.buffer}`,
    ),
  ).toBeGreaterThan(6 * TRIALS);

  const point = page.locator('.trial-point').nth(TRIALS + 3);
  const [, trial, error] = (await point.textContent())?.match(/Trial (\d+): (.+)/) ?? [];
  await point.dispatchEvent('click');
  await settled(page);
  await expect(page.getByLabel('Seed')).toHaveValue(`${trial}`);
  await expect(page.locator('[data-method=mne] .error')).toHaveText(`${error}`);
});

test('the page opens on its answer, and a changed setting and its run survive a reload', async ({
  page,
  site,
}) => {
  await page.goto(`${site.url}#v=1&view=reproduce&trials=1`);
  await expect(page.locator('.overview')).toBeInViewport({ ratio: 1 });
  await expect(page.locator('.origin')).toContainText('Stored run, made by qubo-meg');
  const lcmv = page.locator('tr[data-method=lcmv] .ours').first();
  const stored = await lcmv.innerText();

  await page.getByText('Change settings').click();
  await enter(page, "LCMV's regularization", '20');
  await expect(page.locator('.origin')).toContainText('have not been run yet');
  await button(page, 'Recompute on this device').click();
  await button(page, 'All done').hover();
  const [ink = 0, ground = 0] = await button(page, 'All done').evaluate((it) =>
    (['color', 'backgroundColor'] as const).map((name) =>
      Number(getComputedStyle(it)[name].match(/\d+/)),
    ),
  );
  expect(Math.abs(ink - ground)).toBeGreaterThan(150);
  await expect(lcmv).not.toHaveText(stored);
  const changed = await lcmv.innerText();

  await page.goto(`${page.url()}&sweep=mxneAlpha&sweepFrom=30&sweepTo=70&sweepSteps=2`);
  await page.reload();
  await expect(lcmv).toHaveText(changed);
  await expect(page.getByLabel("LCMV's regularization").first()).toHaveValue('20');
  await button(page, 'Run with these changes').click();
  await expect(page.getByRole('img', { name: /^Error against MxNE's penalty/ })).toBeVisible();
  const report = `${(await saved(page, () => button(page, 'Save the report (HTML)').click())).buffer}`;
  for (const wanted of [
    'lcmvReg=20',
    'Changed against unchanged',
    'What tuning does',
    'Seeds: 21000000 to 21000019',
  ])
    expect(report).toContain(wanted);
});

test("the recorded experiment runs on a reviewer's recording", async ({ page, site }) => {
  needsData();
  await page.goto(`${site.url}#v=1&view=reproduce&experiment=recorded&trials=1`);
  await page
    .getByLabel('Choose a recording…')
    .setInputFiles(['set', 'fdt'].map((ending) => join(DATA, `eeglab/eeglab_data.${ending}`)));
  await button(page, 'Run only this').click();
  await expect(page.locator('.answer')).toContainText('On this noise, Refined errs by');
  await expect(
    page.locator('table.results tbody tr', { hasText: 'peak-locked' }).first(),
  ).toContainText(/\d\.\d/);
});

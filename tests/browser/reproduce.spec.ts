import { execFileSync } from 'node:child_process';
import { button, expect, saved, settled, test } from './support.js';

test("a run that is stopped and resumed gives the command's numbers, and a point opens its trial", async ({
  page,
  site,
}) => {
  const TRIALS = 24;
  await page.goto(`${site.url}#v=1&view=reproduce&trials=${TRIALS}`);
  const finished = async () =>
    Number(await page.locator('.experiment').getAttribute('data-trials'));
  await button(page, 'Reproduce the paper').click();
  // Pressed from within the page, at the first finished trial: a fast machine would outrun the test.
  await page.waitForFunction(() => {
    if (!/Main benchmark: [1-9]/.test(document.querySelector('.run-progress')?.textContent ?? ''))
      return false;
    document.querySelector('button.large').click();
    return true;
  });
  await expect(button(page, 'Resume')).toBeVisible();
  await expect.poll(finished).toBeGreaterThan(0);
  expect(await finished()).toBeLessThan(TRIALS);

  await button(page, 'Resume').click();
  await page.getByRole('link', { name: 'Noise' }).click();
  await expect(page.getByText('From 5 to 100 averages')).toBeVisible();
  await page.goBack();
  await expect.poll(finished).toBe(TRIALS);
  await button(page, 'Stop').click();

  const { buffer } = await saved(page, () => button(page, 'Summary (JSON)').click());
  const printed = JSON.parse(
    execFileSync('node', [
      'lib/cli/main.js',
      'experiment',
      'main',
      '--trials',
      `${TRIALS}`,
      '--json',
    ]),
  );
  expect(JSON.parse(buffer)).toEqual(printed);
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
  const [, trial, error] = (await point.textContent()).match(/Trial (\d+): (.+)/);
  await point.dispatchEvent('click');
  await settled(page);
  await expect(page.getByLabel('Seed')).toHaveValue(trial);
  await expect(page.locator('[data-method=mne] .error')).toHaveText(error);
});

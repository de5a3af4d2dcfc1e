import { button, expect, open, test } from './support.js';

test('every lesson has a formula, and a figure that answers to its controls', async ({
  page,
  site,
}) => {
  await open(page, site, 'view=learn');
  const changes = async (selector, act) => {
    await expect(page.locator('.katex')).toBeVisible();
    const watched = page.locator(selector).first();
    await expect(watched).toContainText(/\d/);
    const before = await watched.textContent();
    await act();
    await expect(watched).not.toHaveText(before);
  };
  const next = () => page.getByRole('link', { name: /Next lesson/ }).click();

  await changes('.bars', () => page.getByLabel(/tangential to radial/).fill('90'));
  await next();
  await changes('.finding', () => page.getByLabel(/Keep the impostor/).fill('50'));
  await next();
  await changes('.finding', () => page.getByLabel('Noise', { exact: true }).fill('10'));
  await page.goto(`${site.url}#v=1&view=learn&lesson=4`);
  await expect(page.locator('.mark.estimate')).toHaveCount(1);
  await button(page, '3').click();
  await expect(page.locator('.mark.estimate')).toHaveCount(3);
  await next();
  await changes('.bars', () => page.getByRole('button', { name: /matrix of couplings/ }).click());
  await button(page, "Show the annealer's").click();
  await expect(page.locator('.finding')).toHaveText('You have matched the annealer.');
  await next();
  await changes('.readout', () => button(page, 'Step').click());
  await changes('.readout', () => button(page, 'Play').click());
  await button(page, 'Pause').click();
  await changes('.finding', () => button(page, 'Relocation').click());
  await next();
  await button(page, 'Find a trial that QUBO fails').click();
  await expect(page.locator('.finding')).toContainText('QUBO misses source');
  await expect(page.locator('.method-panel .error')).toHaveCount(4);
});

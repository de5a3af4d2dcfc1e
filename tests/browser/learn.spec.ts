import { boxOf, button, expect, open, test } from './support.js';

test('every lesson has a formula, and a figure that answers to its controls', async ({
  page,
  site,
}) => {
  await open(page, site, 'view=learn');
  const changes = async (selector: string, act: () => Promise<void>): Promise<void> => {
    await expect(page.locator('.katex')).toBeVisible();
    const watched = page.locator(selector).first();
    await expect(watched).toContainText(/\d/);
    const before = `${await watched.textContent()}`;
    await act();
    await expect(watched).not.toHaveText(before);
  };
  const next = (): Promise<void> => page.getByRole('link', { name: /Next lesson/ }).click();

  await button(page, 'Inflate').click();
  await expect(page.locator('.arrow')).toBeVisible();
  await button(page, 'Inflate').click();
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
  await expect(page.locator('.finding')).toContainText('With 1 on');
  await expect(page.locator('.mark.truth')).toHaveCount(0);
  await button(page, "Show the annealer's").click();
  await expect(page.locator('.finding')).toHaveText('You have matched the annealer.');
  await expect(page.locator('.mark.truth')).toHaveCount(2);
  const disc = await boxOf(page.locator('.mark.estimate .disc').last());
  await page.mouse.click(disc.x + disc.width / 2, disc.y + disc.height / 2);
  await expect(page.locator('.finding')).toContainText('With 1 on');
  await next();
  await changes('.readout', () => button(page, 'Step').click());
  await changes('.readout', () => button(page, 'Play').click());
  await button(page, 'Pause').click();
  await changes('.finding', () => button(page, 'Relocation').click());
  await next();
  await expect(page.locator('.finding')).toContainText('QUBO misses source');
  await expect(page.locator('.method-panel .error')).toHaveCount(4);
  await expect(page.getByRole('heading', { level: 1 })).toBeFocused();
  await changes('.finding', () => button(page, 'Find a trial that QUBO fails').click());
  await page.goto(`${site.url}#v=1&view=learn&lesson=8`);
  await expect(page.locator('.finding')).toContainText('The smallest gap');
  await changes('.finding', () => page.getByLabel('Annealing time').fill('0'));
});

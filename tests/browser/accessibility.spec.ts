import { AxeBuilder } from '@axe-core/playwright';
import { button, expect, open, settled, skipSlices, test } from './support.js';

test('axe finds nothing serious in any view, in either theme', async ({ page, site }) => {
  const check = async (name: string): Promise<void> => {
    for (const colorScheme of ['light', 'dark'] as const) {
      await page.emulateMedia({ colorScheme });
      await expect(page.locator('html')).toHaveAttribute('data-theme', colorScheme);
      const { violations } = await new AxeBuilder({ page }).setLegacyMode().analyze();
      const serious = violations.filter(
        ({ impact }) => impact === 'serious' || impact === 'critical',
      );
      expect(
        serious.map(({ id, nodes }) => `${id}: ${nodes[0]?.html}`),
        `${name}, ${colorScheme}`,
      ).toEqual([]);
    }
  };
  await skipSlices(page);
  await open(page, site, 'methods=qubo,refined&count=auto');
  await page.getByText('Advanced settings').click();
  await check('explore');
  for (let lesson = 1; lesson <= 8; lesson++) {
    await open(page, site, `view=learn&lesson=${lesson}`);
    // A change of the fragment loads no page, so the lesson before may still be on show.
    await expect(page.locator('.lessons [aria-current] b')).toHaveText(`${lesson}`);
    await expect(page.locator('.side, .stack .finding')).toBeVisible();
    await check(`lesson ${lesson}`);
  }
  await page.goto(`${site.url}#v=1&view=reproduce&sweep=lcmvReg`);
  await expect(page.locator('.verdicts')).toBeVisible();
  await page.getByText('Change settings').click();
  await check('reproduce');
  await page.goto(`${site.url}#v=1&view=data`);
  await expect(button(page, 'Open an example')).toBeVisible();
  await check('your data, empty');
  await button(page, 'Open an example').click();
  await settled(page);
  await check('your data');
});

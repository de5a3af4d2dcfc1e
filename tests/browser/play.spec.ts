import type { Locator, Page, PlaywrightTestOptions } from '@playwright/test';
import {
  boxOf,
  button,
  expect,
  expectAccessible,
  open,
  saved,
  settled,
  shownSources,
  test,
} from './support.js';

const cortex = (page: Page): Locator => page.locator('.orbit').first();

interface Way {
  options: Partial<PlaywrightTestOptions>;
  press(target: Locator): Promise<void>;
  /** For the meaning of a term. */
  ask(target: Locator): Promise<void>;
  /** The first source. */
  move(page: Page): Promise<void>;
  slide(slider: Locator): Promise<void>;
}

const WAYS: Record<string, Way> = {
  keyboard: {
    options: {},
    press: (target) => target.press('Enter'),
    ask: async (target) => {
      await target.press('Shift+Tab');
      await target.page().keyboard.press('Tab');
    },
    move: (page) => page.locator('.grip').first().press('ArrowUp'),
    slide: (slider) => slider.press('End'),
  },
  touch: {
    options: { hasTouch: true, viewport: { width: 390, height: 800 } },
    press: (target) => target.tap(),
    ask: (target) => target.tap(),
    async move(page) {
      await page.locator('.grip').first().hover();
      const { x, y, width } = await boxOf(page.locator('.grip').first());
      const screen = await page.context().newCDPSession(page);
      const at = (by: number): { x: number; y: number }[] => [
        { x: x + width / 2 + by, y: y + width / 2 - by },
      ];
      // The finger rests before it lifts. After a flick, Chromium takes the next tap for a brake.
      const start = Date.now() / 1000 - 0.3;
      for (const [type, touchPoints, seconds] of [
        ['touchStart', at(0), 0],
        ['touchMove', at(10), 0.05],
        ['touchMove', at(20), 0.1],
        ['touchEnd', [], 0.3],
      ] as const)
        await screen.send('Input.dispatchTouchEvent', {
          type,
          touchPoints: [...touchPoints],
          timestamp: start + seconds,
        });
    },
    async slide(slider) {
      const { width, height } = await boxOf(slider);
      await slider.tap({ position: { x: 0.9 * width, y: height / 2 } });
    },
  },
};

for (const [name, { options, press, ask, move, slide }] of Object.entries(WAYS))
  test.describe(`by ${name}`, () => {
    test.use(options);

    test('a visitor takes the tour, and plays a game', async ({ page, site }) => {
      await page.goto(site.url);
      await settled(page);
      await ask(page.locator('.tour dfn').first());
      await expect(page.getByRole('tooltip')).toContainText(/magnet/i);
      await press(button(page, 'Take the tour'));
      for (const act of [() => press(cortex(page)), () => move(page)]) {
        await expect(button(page, 'Next')).toBeDisabled();
        await settled(page);
        await act();
        await expect(button(page, 'Next')).toBeEnabled();
        await expect(page.locator('.mark.estimate')).toHaveCount(0);
        await press(button(page, 'Next'));
      }
      await expect(page.locator('.mark.estimate')).toHaveCount(1);
      await expectAccessible(page);

      await press(page.getByRole('link', { name: 'Now find one yourself' }));
      await expect(page.getByText('One source is hidden')).toBeVisible();
      await settled(page);
      await press(cortex(page));
      await slide(page.getByLabel('Turn dipole 1'));
      await expect(page).toHaveURL(/guess=\d+_\d+_\d+_0_1\d\d/);
      await expect(page.locator('.mark.truth')).toHaveCount(0);
      await press(button(page, 'Reveal the truth'));
      await expect(page.locator('.distances td')).toHaveText(Array(8).fill(/\d|no answer/));
      await expect(page.locator('.mark.truth')).toHaveCount(1);
      await expectAccessible(page);
    });

    test("a task goes from its making to the class's table", async ({ page, site }) => {
      const [prompt, student] = ['<b>Where</b> & why, 100%?', '=Zoë, <i>7b</i>'];
      await open(page, site, 'placed=1318_50_150');
      await expect(page.locator('.tour')).toHaveCount(0);
      await press(page.getByText('Hide the truth, or set it as a task'));
      await page.getByLabel('Your prompt').fill(prompt);
      await expect(page.getByLabel("The task's link")).toHaveValue(/Where/);
      const [teacher, task] = [page.url(), await page.getByLabel("The task's link").inputValue()];

      await page.goto(task);
      await expect(page.locator('.prompt')).toHaveText(prompt);
      await settled(page);
      await expect(button(page, 'Reveal the truth')).toHaveCount(0);
      await expect(page.locator('.mark.truth, .mark.estimate')).toHaveCount(0);
      await press(cortex(page));
      await page.getByLabel('Your name').fill(student);
      const answer = await page.getByLabel(/Your answer/).inputValue();
      const right = answer
        .replace(/guess=\d+/, 'guess=1318')
        .replace(/student=[^&]*/, 'student=Ada');

      await page.goto(`${teacher}&view=play`);
      await page.getByLabel("The class's answers").fill(`Hello, <${answer}>.\n${right}, thanks`);
      await expect(page.locator('table.class td')).toHaveText([
        ...[student, prompt, '1', /^[1-9]/, ''],
        ...['Ada', prompt, '1', '0', ''],
      ]);
      await expectAccessible(page);
      const csv = await saved(page, () => press(button(page, 'Save the table (CSV)')));
      expect(`${csv.buffer}`).toContain(`"'${student}"`);
    });
  });

test('a ring on the far side stays there when it is dragged a little', async ({ page, site }) => {
  await open(page, site, 'eeg=true');
  await expect(page.getByRole('img', { name: 'Map of the EEG' })).toBeVisible();
  const { x, y, width } = await boxOf(page.locator('.grip').last());
  await page.mouse.move(x + width / 2, y + width / 2);
  await page.mouse.down();
  await page.mouse.move(x + width / 2 + 8, y + width / 2 - 8, { steps: 3 });
  await page.mouse.up();
  await expect(page).toHaveURL(/placed=1318_[^,]*,(?!8153)/);
  // The right hemisphere's points come second.
  expect(Number(page.url().match(/placed=[^,]*,(\d+)/)?.[1])).toBeGreaterThanOrEqual(4098);
  await button(page, 'Remove source 2').press('Enter');
  await expect.poll(() => shownSources(page)).toHaveLength(1);
  await expect(page.locator('body')).not.toBeFocused();
  await cortex(page).dblclick();
  await expect(page.locator('.grip')).toHaveCount(2);
  await page.locator('.grip').last().dblclick();
  await expect(page.locator('.grip')).toHaveCount(1);
});

/** The page in Chromium: time to the first result, and how it keeps up with a drag. */
import { chromium, type Page } from '@playwright/test';
import { chromiumOptions, serveSite } from '../site.js';

const DRAG_MS = 4000;
const DRAGS = 7;

interface Drag {
  solutionsPerSecond: number;
  longestScriptMs: number;
}

async function secondsToResult(page: Page, url: string): Promise<number> {
  await page.goto('about:blank');
  await page.goto(url, { waitUntil: 'commit' });
  await page.locator('.error').waitFor({ state: 'attached' });
  return page.evaluate(() => performance.now() / 1000);
}

/** Runs in the page. Counts the answers that workers send, and notes each long frame's scripts. */
function instrument(): void {
  const seen = { solutions: 0, longestScriptMs: 0 };
  Object.assign(window, { seen });
  const start = MessagePort.prototype.start;
  MessagePort.prototype.start = function () {
    // Unlike a listener, this is not added again at each call.
    this.onmessage = ({ data }) => {
      if (data?.value?.estimate) seen.solutions++;
    };
    start.call(this);
  };
  new PerformanceObserver((list) => {
    for (const frame of list.getEntries() as (PerformanceEntry & {
      scripts: PerformanceEntry[];
    })[]) {
      seen.longestScriptMs = Math.max(
        seen.longestScriptMs,
        ...frame.scripts.map((script) => script.duration),
      );
    }
  }).observe({ type: 'long-animation-frame' });
}

/** No long frame is good news only if one would have been noticed. */
async function checkInstrument(page: Page): Promise<void> {
  await page.evaluate('seen.longestScriptMs = 0');
  await page.evaluate(
    'setTimeout(() => { for (const end = performance.now() + 80; performance.now() < end; ); })',
  );
  await page.waitForFunction(() => Reflect.get(window, 'seen').longestScriptMs >= 75);
}

async function drag(page: Page): Promise<Drag> {
  const grip = await page.locator('.grip').first().boundingBox();
  if (!grip) throw new Error('There is no source to drag.');
  const [x, y] = [grip.x + grip.width / 2, grip.y + grip.height / 2];
  await page.mouse.move(x, y);
  await page.mouse.down();
  await page.evaluate('Object.assign(seen, { solutions: 0, longestScriptMs: 0 })');
  const started = performance.now();
  for (let step = 0; performance.now() - started < DRAG_MS; step++) {
    await page.mouse.move(x + 60 * Math.sin(step / 5), y + 45 - 45 * Math.cos(step / 5));
  }
  const { solutions, longestScriptMs } = await page.evaluate<{
    solutions: number;
    longestScriptMs: number;
  }>('seen');
  if (solutions === 0) throw new Error('No solution was seen during the drag.');
  const solutionsPerSecond = (1000 * solutions) / (performance.now() - started);
  // Back to the start, or the next drag would leave the cortex, where there is nothing to solve.
  await page.mouse.move(x, y);
  await page.mouse.up();
  return { solutionsPerSecond, longestScriptMs };
}

const site = await serveSite();
const browser = await chromium.launch(chromiumOptions());
const page = await browser.newPage({ viewport: { width: 1280, height: 800 } });
await page.addInitScript(instrument);

const cold = await secondsToResult(page, site.url);
await page.waitForFunction(() => navigator.serviceWorker.controller);
const warm = await secondsToResult(page, site.url);
console.log(`First result: ${cold.toFixed(2)} s cold, ${warm.toFixed(2)} s warm.`);

for (const method of ['qubo', 'refined']) {
  await page.goto(`${site.url}#v=1&methods=${method}`);
  await page.locator(`[data-method=${method}]:not(.stale) .error`).waitFor();
  await drag(page);
  await checkInstrument(page);
  const drags: Drag[] = [];
  while (drags.length < DRAGS) drags.push(await drag(page));
  const rates = drags.map((each) => each.solutionsPerSecond).sort((a, b) => a - b);
  const [least, median, most] = [0, DRAGS >> 1, -1].map((place) => rates.at(place)?.toFixed(1));
  const longestMs = Math.max(...drags.map((each) => each.longestScriptMs));
  console.log(
    `Dragging with ${method}: ${median} solutions a second (${least} to ${most}); longest script in a slow frame ${longestMs.toFixed(0)} ms.`,
  );
}
await browser.close();
site.close();

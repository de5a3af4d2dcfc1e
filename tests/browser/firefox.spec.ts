import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { findProgram, serveSite } from '../../scripts/site.js';
import { expect, open, test } from './support.js';

const STATE = 'seed=11&sources=3&methods=qubo,refined,mxne';
// Playwright drives only its own build of Firefox, so a script in the page reports what it shows.
const reporter = (origin = ''): string => `setInterval(() => {
  const table = document.querySelector('[data-status=idle] table.sources');
  if (table) location.replace('${origin}/shown?' + encodeURIComponent(table.textContent));
}, 500);`;
// Firefox's own traffic goes to a proxy that is the test's server, and so nowhere.
const preferences = (port: number): string =>
  Object.entries({
    type: 1,
    http: '127.0.0.1',
    http_port: port,
    ssl: '127.0.0.1',
    ssl_port: port,
    failover_direct: false,
  })
    .map(([name, value]) => `user_pref("network.proxy.${name}", ${JSON.stringify(value)});`)
    .join('\n');

for (const [place, isOneFile] of [
  ['a site', false],
  ['the one file on disk', true],
])
  test(`Firefox shows what Chromium shows, from ${place}`, async ({ page, site }, {
    outputDir,
  }) => {
    await open(page, site, STATE);
    await expect(page.locator('table.sources')).toContainText('MxNE');
    const inChromium = await page.locator('table.sources').textContent();
    await page.close();

    let inFirefox = '';
    const reporting = await serveSite('dist', ({ url = '' }, response) => {
      if (url.startsWith('/shown?')) {
        inFirefox = decodeURIComponent(url.slice('/shown?'.length));
        response.writeHead(204).end();
      }
      if (url === '/reporter.js')
        response.writeHead(200, { 'content-type': 'text/javascript' }).end(reporter());
      if (url === '/courses/meg/') {
        response
          .writeHead(200, { 'content-type': 'text/html' })
          .end(`${readFileSync('dist/index.html')}<script src="/reporter.js"></script>`);
      }
      return response.headersSent;
    });
    const { origin, port } = new URL(reporting.url);
    const copy = join(outputDir, 'copy.html');
    mkdirSync(outputDir, { recursive: true });
    writeFileSync(join(outputDir, 'user.js'), preferences(Number(port)));
    writeFileSync(
      copy,
      `${readFileSync('dist/qubo-meg.html')}<script>${reporter(origin)}</script>`,
    );
    const address = isOneFile ? pathToFileURL(copy) : reporting.url;
    const firefox = spawn(
      findProgram('FIREFOX', ['firefox-esr', 'firefox']),
      ['--headless', '--no-remote', '--profile', outputDir, `${address}#v=1&${STATE}`],
      { stdio: 'ignore' },
    );
    const exit = once(firefox, 'exit');
    try {
      await expect.poll(() => inFirefox, { timeout: 90_000 }).toBe(inChromium);
    } finally {
      firefox.kill();
      await exit;
      reporting.close();
    }
  });

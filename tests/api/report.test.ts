import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { crc32, inflateSync } from 'node:zlib';
import { csvParse } from 'd3-dsv';
import { parseHTML } from 'linkedom';
import { openStudy } from 'qubo-meg';
import { expect, test } from 'vitest';
import { flagsFor, toCommand } from '../../shared/formats/command.js';
import { runJson, scratch } from './support.js';

test('the HTML report stands alone, keeps names as text, and draws each side on its side', async () => {
  const folder = scratch();
  const NAME = `<b>'$(x)".fif`;
  const placed = [{ index: 1318 }, { index: 8153 }];
  const evoked = Buffer.from((await openStudy()).writeTrial({ placed }).evoked);
  evoked.write('<i>&lt;', evoked.indexOf('Trial 0'));
  writeFileSync(join(folder, NAME), evoked);
  const { results } = runJson(
    'localize',
    '--evoked',
    join(folder, NAME),
    '--method',
    'refined',
    '--out',
    folder,
  );
  const { document } = parseHTML(readFileSync(join(folder, 'report.html'), 'utf8'));
  const all = (selector) => [...document.querySelectorAll(selector)];

  expect(document.querySelector('h1').textContent).toContain(NAME);
  expect(document.querySelector('h2').textContent).toContain('<i>&lt;');
  expect(all('i, h1 b, script, link, [src]')).toEqual([]);
  expect(document.body.textContent).toContain('Desikan RS');
  const rows = csvParse(readFileSync(join(folder, 'sources.csv'), 'utf8'));
  for (const [i, { region, mni_mm }] of results[0].sources.entries()) {
    expect(all('tbody tr')[i].textContent).toContain(region);
    expect([rows[i].region, Number(rows[i].mni_x_mm)]).toEqual([region, mni_mm[0]]);
    const views = all('svg > g').filter((view) =>
      [...view.querySelectorAll('g[opacity] text')].some((it) => it.textContent === `${i + 1}`),
    );
    const names = views.map((view) => view.querySelector('text').textContent);
    expect(names.filter((name) => !name.includes(' '))).toEqual([mni_mm[0] < 0 ? 'Left' : 'Right']);
  }

  const png = Buffer.from(all('image')[0].getAttribute('href').split(',')[1], 'base64');
  expect(png.readUInt32BE(29)).toBe(crc32(png.subarray(12, 29)));
  const side = png.readUInt32BE(16);
  expect(inflateSync(png.subarray(41, 41 + png.readUInt32BE(33)))).toHaveLength(side * (side + 1));
});

test('the command that repeats a result gives a shell the same words', () => {
  const words = flagsFor({
    evoked: `a b'$(x)".fif`,
    tmin: -0.1,
    sources: 2,
    relocate: false,
    exclude: ['A 1', 'B'],
  });
  expect(words).toEqual([
    '--evoked',
    `a b'$(x)".fif`,
    '--tmin=-0.1',
    '--no-relocate',
    '--exclude',
    'A 1,B',
  ]);
  const { stdout } = spawnSync('sh', ['-c', `printf '%s\\n' ${toCommand(words)}`], {
    encoding: 'utf8',
  });
  expect(stdout.trimEnd().split('\n')).toEqual(['qubo-meg', ...words]);
});

import { mkdirSync, readdirSync, readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { csvParse } from 'd3-dsv';
import { openStudy } from 'qubo-meg';
import { expect, test } from 'vitest';
import { editTags, indicesOf, run, runJson, scratch } from './support.js';

const [COMMENT, SAMPLES, ROW_NAMES] = [206, 302, 3502];
const study = await openStudy();
const { evoked, covariance } = study.writeTrial();

function saved(bytes, name = 'given.fif') {
  const path = join(scratch(), name);
  writeFileSync(path, bytes);
  return path;
}

function withNaN(data) {
  data.writeFloatBE(Number.NaN, 4 * 310);
  return data;
}

function oversized() {
  const path = saved(gzipSync(evoked));
  truncateSync(path, 600 * 2 ** 20);
  return path;
}

const withData = (...flags) => [
  'localize',
  '--evoked',
  saved(evoked),
  '--cov',
  saved(covariance, 'cov.fif'),
  ...flags,
];
const asEvoked = (bytes) => ['localize', '--evoked', saved(bytes)];

test.each([
  [1, /absent\.fif: There is no such file/, () => ['localize', '--evoked', 'absent.fif']],
  [1, /tests: This is a folder/, () => ['localize', '--evoked', 'tests']],
  [1, /given\.fif: The file is empty/, () => asEvoked('')],
  [1, /given\.fif: This is not a FIF file/, () => asEvoked('a,b\n1,2\n3,4\n')],
  [1, /given\.fif: .* truncated/, () => asEvoked(evoked.subarray(0, 50_000))],
  [
    1,
    /given\.fif: The gzip file is truncated/,
    () => asEvoked(gzipSync(evoked).subarray(0, 50_000)),
  ],
  [
    1,
    /given\.fif: The file unzips to over/,
    () => asEvoked(gzipSync(Buffer.concat([evoked.subarray(0, 56), Buffer.alloc(2 ** 27)]))),
  ],
  [1, /given\.fif: .* limit of 512 MiB/, () => ['localize', '--evoked', oversized()]],
  [1, /given\.fif: This is a noise covariance, not a recording/, () => asEvoked(covariance)],
  [
    1,
    /given\.fif: There is no condition "Tone". Choose from 0 "Trial 0"/,
    () => withData('--condition', 'Tone'),
  ],
  [
    1,
    /given\.fif: The window from 60000 to 120000 ms holds no sample.* in seconds/,
    () => withData('--tmin', 60, '--tmax', 120),
  ],
  [
    1,
    /given\.fif: Channel MEG 0112 .* holds NaN/,
    () => [...asEvoked(editTags(evoked, SAMPLES, withNaN)), '--cov', saved(covariance)],
  ],
  [1, /given\.fif: .* NaN/, () => asEvoked(editTags(evoked, SAMPLES, withNaN))],
  [
    1,
    /no channel in common/,
    () => [
      ...asEvoked(evoked),
      '--cov',
      saved(
        editTags(covariance, ROW_NAMES, (names) => Buffer.from(`${names}`.replaceAll('MEG', 'X'))),
      ),
    ],
  ],
  [1, /Cannot select 301 sources from 300 candidates/, () => ['localize', '--sources', 301]],
  [
    1,
    /given\.json: This JSON holds no samples/,
    () => ['localize', '--samples', saved('{"a":1}', 'given.json')],
  ],
  [2, /unknown option '--colour'/, () => ['localize', '--colour']],
  [2, /--method.*must be one of qubo/, () => ['localize', '--method', 'magic']],
  [2, /--sources.*whole number/, () => ['localize', '--sources', 0]],
  [2, /qubo cannot count the sources/, () => ['localize', '--sources', 'auto', '--method', 'qubo']],
  [2, /after its end/, () => ['localize', '--tmin', 0.2, '--tmax', 0.1]],
  [2, /Allowed choices are main/, () => ['experiment', 'other']],
  [2, /needs both --forward and --cov/, () => ['experiment', 'main', '--cov', 'a.fif']],
])('status %i and one line: %s', (status, message, args) => {
  const done = run(...args(), '--json');
  expect(done.stderr).toMatch(message);
  expect(done.stderr).toMatch(/^qubo-meg: .+\n$/);
  expect(done).toMatchObject({ status, stdout: '' });
});

test("people get a table with the API's sources", () => {
  const { stdout } = run('localize', '--seed', 7);
  const shown = [...stdout.matchAll(/^ {2}found +(\d+)/gm)].map((match) => Number(match[1]));
  expect(shown).toEqual(
    study.localize(study.simulate({ seed: 7 }), { seed: 7 }).sources.map(({ index }) => index),
  );
});

test("a condition's name stays text in CSV, file names and the terminal", () => {
  const name = '=HYPERLINK("../../x"),\n\u001b[2J<b>/etc';
  const folder = scratch();
  const { stdout } = run(
    ...asEvoked(editTags(evoked, COMMENT, () => Buffer.from(name))),
    '--out',
    folder,
  );
  expect(stdout).not.toContain('\u001b');
  expect(csvParse(readFileSync(join(folder, 'sources.csv'), 'utf8'))[0].condition).toBe(`'${name}`);
  expect(readdirSync(folder)).toContain('0-HYPERLINK_x_2J_b_etc.dip');
  expect(JSON.parse(readFileSync(join(folder, 'result.json'), 'utf8')).results[0].condition).toBe(
    name,
  );
});

test('data recorded with active shielding are read, with a warning', () => {
  const [BLOCK_START, ASPECT, SHIELDED_ASPECT] = [104, 105, 120];
  const shielded = editTags(evoked, BLOCK_START, (kind) =>
    kind[3] === ASPECT ? Buffer.from([0, 0, 0, SHIELDED_ASPECT]) : kind,
  );
  expect(runJson(...asEvoked(shielded)).warnings.join(' ')).toContain('active shielding');
});

test('--out that fails leaves no partial file', () => {
  const folder = scratch();
  mkdirSync(join(folder, 'result.json'));
  expect(run('localize', '--out', folder)).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/result\.json: This is a folder/),
  });
  expect(readdirSync(folder)).toEqual(['result.json']);
});

test.each([
  ['UTF-8 with a byte-order mark', (text) => `\ufeff${text}`],
  ['UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
])('samples saved as %s are read', (_, encode) => {
  const [result] = runJson(
    'localize',
    '--samples',
    saved(encode('[{"0": 1, "5": 1, "6": 0}]\r\n')),
  ).results;
  expect(indicesOf(result)).toEqual(
    [result.candidates[0], result.candidates[5]].sort((a, b) => a - b),
  );
});

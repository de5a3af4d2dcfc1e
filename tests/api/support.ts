import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join, resolve } from 'node:path';
import { beforeEach, expect, onTestFinished } from 'vitest';
import { pack, unpack } from '../../shared/experiments/packing.js';
import { jobsOf } from '../../shared/experiments/plan.js';
import { jobKey, runJob } from '../../shared/experiments/records.js';

const DATA = process.env.QUBO_MEG_DATA;

/** In a suite that reads real recordings: without them it is skipped, or in CI fails. */
export function needsData() {
  beforeEach(({ skip }) => {
    const reason = 'Set QUBO_MEG_DATA to the folder of real recordings.';
    if (!DATA && process.env.CI === 'true') throw new Error(reason);
    skip(!DATA, reason);
  });
}

export const dataPath = (name) => resolve(DATA ?? '', name);
export const dataFile = (name) => ({ name: basename(name), bytes: readFileSync(dataPath(name)) });
export const subject = () => ({
  forward: dataFile('subject-fwd.fif'),
  covariance: dataFile('sample_audvis-cov.fif'),
});

export function lazy(make) {
  let made: unknown;
  return () => {
    made ??= make();
    return made;
  };
}

export function scratch() {
  const folder = mkdtempSync(join(tmpdir(), 'qubo-meg-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return folder;
}

export const run = (...args) =>
  spawnSync('node', ['lib/cli/main.js', ...args.map(String)], { encoding: 'utf8' });

export function runJson(...args) {
  const { status, stdout, stderr } = run(...args, '--json');
  if (status !== 0) throw new Error(stderr);
  return JSON.parse(stdout);
}

/** Computes one trial of a stored run again, and returns its records. */
export function expectRandomTrial(study, plan, stored, remedy) {
  const jobs = [...jobsOf(plan)];
  const job = jobs[Math.floor(Math.random() * jobs.length)];
  const key = jobKey(job.trial, job.simulation);
  const ours = unpack(plan, pack(plan, runJob(study, plan, job)));
  // Another compiler or another Eigen rounds these otherwise. All else must be the same.
  const nearly = (value) => value && expect.closeTo(value, 3 - Math.log10(Math.abs(value)));
  expect(ours, `Trial ${key} differs. If that is meant, run ${remedy}.`).toEqual(
    stored
      .filter((record) => jobKey(record.trial, record) === key)
      .map((record) => ({
        ...record,
        energy: nearly(record.energy),
        countProbability: nearly(record.countProbability),
        radiiMm: record.radiiMm.map(nearly),
      })),
  );
  return ours;
}

export const documentedCodes = () =>
  [...readFileSync('docs/diagnostics.md', 'utf8').matchAll(/^\| `([a-z-]+)` /gm)].map(
    ([, code]) => code,
  );

/** Markdown without its line breaks and the padding of its tables. */
export const plainText = (text) => text.replace(/\s+/g, ' ').replace(/-{3,}/g, '-');

export const indicesOf = ({ sources }) => sources.map(({ index }) => index).sort((a, b) => a - b);
export const distance = (a, b) => Math.hypot(...a.map((value, axis) => value - b[axis]));

/** A FIF file's tags as { kind, type, data }, for files that have no pointers. */
export function tagsOf(bytes) {
  const buffer = Buffer.from(bytes);
  const tags = [];
  for (let at = 0; at < buffer.length; at += 16 + buffer.readInt32BE(at + 8)) {
    tags.push({
      kind: buffer.readInt32BE(at),
      type: buffer.readInt32BE(at + 4),
      data: buffer.subarray(at + 16, at + 16 + buffer.readInt32BE(at + 8)),
    });
  }
  return tags;
}

/** The file with the data of each tag of one kind changed. */
export function editTags(bytes, wanted, change) {
  return Buffer.concat(
    tagsOf(bytes).flatMap(({ kind, type, data }) => {
      const changed = kind === wanted ? change(data) : data;
      const header = Buffer.alloc(16);
      for (const [i, word] of [kind, type, changed.length].entries())
        header.writeInt32BE(word, 4 * i);
      return [header, changed];
    }),
  );
}

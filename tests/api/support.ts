import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join, resolve } from 'node:path';
import { beforeEach, onTestFinished } from 'vitest';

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

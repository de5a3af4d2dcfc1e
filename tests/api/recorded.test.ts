import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { EXPERIMENTS, KINDS, openStudy, planExperiment, summarize } from 'qubo-meg';
import { describe, expect, test } from 'vitest';
import {
  dataFile,
  dataPath,
  distance,
  lazy,
  needsData,
  run,
  runJson,
  scratch,
  subject,
} from './support.js';

const MEG = 'sample_audvis_5s_raw.fif';
const SEEDS = [0, 1, 2, 3, 4, 5];
const meg = lazy(() => openStudy({ background: dataFile(MEG), ...subject(), keepGain: true }));

const dot = (a, b) => a.reduce((sum, value, i) => sum + value * b[i], 0);
const cosine = (a, b) => dot(a, b) / Math.sqrt(dot(a, a) * dot(b, b));
const extreme = (values) => values.reduce((a, b) => (Math.abs(b) > Math.abs(a) ? b : a));
const rowOf = ({ data, samples }, row) => data.subarray(row * samples, (row + 1) * samples);
const columnOf = ({ data, samples }, column) => data.filter((_, i) => i % samples === column);
const triple = (values, index) => [...values.subarray(3 * index, 3 * index + 3)];

function expectWithin(values, low, high) {
  expect(Math.min(...values)).toBeGreaterThanOrEqual(low);
  expect(Math.max(...values)).toBeLessThanOrEqual(high);
}

/** The field of a lone source at its peak, for 1 nAm. */
function fieldOf(trial) {
  const { momentNam } = trial.truth[0];
  const peak = extreme(momentNam);
  return columnOf(trial, momentNam.indexOf(peak)).map((value) => value / peak);
}

describe('recorded MEG trials', () => {
  needsData();
  const truths = async (kind) => {
    const study = await meg();
    return SEEDS.map((seed) => study.simulate({ seed, kind, nave: 1 }).truth);
  };

  test('follow from their seed, and keep their noise when the sources change', async () => {
    const study = await meg();
    const trial = study.simulate({ seed: 3 });
    expect(trial).toMatchObject({ nave: 40, window: null, truth: { length: 2 } });
    expect(trial.firstTime).toBeCloseTo(-0.2, 2);
    expect(trial.samples / trial.sampleRate).toBeCloseTo(0.7, 2);
    expect(study.simulate({ seed: 4 }).data[0]).not.toBe(trial.data[0]);
    expect(
      Buffer.from(study.simulate({ seed: 3 }).data.buffer).equals(Buffer.from(trial.data.buffer)),
    ).toBe(true);
    const noise = study.simulate({ seed: 3, sources: 0 }).data;
    const signal = study.simulate({ seed: 3, noiseScale: 0 }).data;
    expect(trial.data.every((value, i) => value === noise[i] + signal[i])).toBe(true);
  });

  test.each([
    ['typical', [25, 200], [20, 60]],
    ['deep', [25, 200], [40, 100]],
    ['close', [12, 25], [20, 60]],
    ['unequal', [25, 200], [20, 80]],
  ])('that are %s have their distances and strengths', async (kind, apart, strength) => {
    const { positionsMm } = (await meg()).geometry();
    for (const truth of await truths(kind)) {
      expectWithin([distance(...truth.map(({ index }) => triple(positionsMm, index)))], ...apart);
      const amplitudes = truth.map(({ amplitudeNam }) => Math.round(amplitudeNam));
      expectWithin(amplitudes, ...strength);
      if (kind === 'unequal') expect(amplitudes).toEqual([80, 20]);
      for (const { index, positionMm, momentNam, amplitudeNam } of truth) {
        expectWithin([distance(positionMm, triple(positionsMm, index))], 0.1, 5);
        expectWithin([Math.abs(extreme(momentNam)) / amplitudeNam], 0.85, 1.001);
        expect(Math.abs(extreme(momentNam.subarray(0, 60)))).toBeLessThan(0.01 * amplitudeNam);
      }
    }
  });

  test('have deep sources between the 10th and 45th percentile, and the others above', async () => {
    const { sensitivity } = (await meg()).inspectSource(0, [0, 0, 1]);
    const ranks = async (kind) =>
      (await truths(kind))
        .flat()
        .map(
          ({ index }) =>
            sensitivity.filter((value) => value < sensitivity[index]).length / sensitivity.length,
        );
    expectWithin(await ranks('deep'), 0.099, 0.451);
    expectWithin(await ranks('typical'), 0.449, 1);
  });

  test('draw every shape with both signs, early and late', async () => {
    const study = await meg();
    const sources = SEEDS.flatMap((seed) => study.simulate({ seed, sources: 10, nave: 1 }).truth);
    expect(new Set(sources.map((it) => `${it.shape} ${extreme(it.momentNam) > 0}`)).size).toBe(8);
    const latencies = sources.map(({ latencyMs }) => latencyMs);
    expect(Math.max(...latencies) - Math.min(...latencies)).toBeGreaterThan(200);
  });

  test("spread a patch's moment over one bank", async () => {
    const study = await meg();
    const { positionsMm, normals } = study.geometry();
    for (const seed of SEEDS) {
      const trial = study.simulate({ seed, kind: 'patches', sources: 1, noiseScale: 0 });
      const [{ index, patch }] = trial.truth;
      expect(patch).toContain(index);
      expect(patch.length).toBeGreaterThan(1);
      expectWithin(
        patch.map((i) => distance(triple(positionsMm, i), triple(positionsMm, index))),
        0,
        10,
      );
      expectWithin(
        patch.map((i) => dot(triple(normals, i), triple(normals, index))),
        0.5,
        1.001,
      );
      const field = fieldOf(trial);
      const point = fieldOf(study.simulate({ seed, sources: 1, noiseScale: 0 }));
      expectWithin([cosine(field, point)], 0.5, 0.9999);
      expectWithin([Math.sqrt(dot(field, field) / dot(point, point))], 0.4, 1.6);
    }
  });

  test('that are peak-locked peak at time zero, with both sources in the window', async () => {
    const study = await meg();
    for (const seed of SEEDS) {
      const options = { seed, kind: 'peak-locked', noiseScale: 0 };
      const { window, truth } = study.simulate(options);
      expect(window).toEqual({ tmin: -0.05, tmax: 0.05 });
      expectWithin(
        truth.map(({ latencyMs }) => latencyMs),
        -45,
        45,
      );
      const {
        truth: [{ momentNam }],
        firstTime,
        sampleRate,
      } = study.simulate({ ...options, sources: 1 });
      expect(momentNam.indexOf(extreme(momentNam))).toBe(Math.round(-firstTime * sampleRate));
    }
  });

  test('that are low-passed have half the rate, and nothing fast', async () => {
    const study = await meg();
    const [broad, low] = ['typical', 'low-passed'].map((kind) => study.simulate({ kind }));
    expect(low.sampleRate).toBe(broad.sampleRate / 2);
    const powerAt = (trial, hertz) => {
      const parts = [0, Math.PI / 2].map((phase) =>
        rowOf(trial, 0).map(
          (_, t) =>
            Math.sin((Math.PI * t) / trial.samples) ** 2 *
            Math.cos((2 * Math.PI * hertz * t) / trial.sampleRate + phase),
        ),
      );
      const sums = study.info.channels.flatMap((_, c) =>
        parts.map((part) => dot(rowOf(trial, c), part)),
      );
      return dot(sums, sums) / trial.samples ** 2;
    };
    expect(powerAt(low, 45) / powerAt(broad, 45)).toBeLessThan(1e-3);
    expectWithin([powerAt(low, 20) / powerAt(broad, 20)], 0.4, 2.5);
  });

  test('have noise whose variance falls with nave, about a baseline of zero', async () => {
    const study = await meg();
    const noises = (nave) => SEEDS.map((seed) => study.simulate({ seed, sources: 0, nave }));
    const energy = (nave) => noises(nave).reduce((sum, { data }) => sum + dot(data, data), 0);
    expectWithin([energy(10) / energy(160)], 12, 21);
    const baseline = rowOf(noises(10)[0], 7).subarray(0, 61);
    expect(Math.abs(baseline.reduce((a, b) => a + b) / extreme(baseline))).toBeLessThan(1e-9);
  });

  test('of noise alone give no source, though the eyes move in them', async () => {
    const study = await meg();
    const counts = Array.from({ length: 20 }, (_, seed) => {
      const trial = study.simulate({ seed, sources: 0, kind: seed % 2 ? 'low-passed' : 'typical' });
      return study.localize(trial, { sources: 'auto' }).sources.length;
    });
    expect(counts.filter((count) => count === 0).length).toBeGreaterThanOrEqual(19);
  });

  test('refuse what they cannot be made from, with the remedy', async () => {
    const study = await meg();
    expect(() => study.simulate({ mismatch: true })).toThrow(/mismatch does not apply/);
    await expect(openStudy({ background: dataFile(MEG) })).rejects.toThrow(
      /5s_raw.*30 s.*Give a noise covariance/,
    );
    await expect(openStudy({ background: dataFile('level2_raw-ave.fif') })).rejects.toThrow(
      /Give a continuous recording/,
    );
  });
});

describe('recorded EEG trials', () => {
  needsData();
  const [CHANNELS, RATE, SECONDS, LARGE] = [32, 128, 60, 5000];

  /** A minute of the EEGLAB recording as BrainVision, after `change` has added to its samples. */
  function openEeg(change = (_add) => {}, markers = []) {
    const montage = dataFile('eeglab/eeglab_chan32.locs');
    const names = montage.bytes
      .toString()
      .trim()
      .split('\n')
      .map((line) => line.trim().split(/\s+/)[3]);
    const stored = dataFile('eeglab/eeglab_data.fdt').bytes;
    const samples = new Float32Array(
      new Uint8Array(stored.subarray(0, 4 * CHANNELS * RATE * SECONDS)).buffer,
    );
    change((seconds, channel, microvolts) => {
      samples[Math.round(seconds * RATE) * CHANNELS + channel] += microvolts;
    });
    const text = (name, ...lines) => ({ name, bytes: Buffer.from(lines.flat().join('\n')) });
    const background = text(
      'rest.vhdr',
      'Brain Vision Data Exchange Header File Version 1.0',
      '[Common Infos]\nDataFile=rest.eeg\nMarkerFile=rest.vmrk\nDataFormat=BINARY',
      `DataOrientation=MULTIPLEXED\nNumberOfChannels=${CHANNELS}\nSamplingInterval=${1e6 / RATE}`,
      '[Binary Infos]\nBinaryFormat=IEEE_FLOAT_32\n[Channel Infos]',
      names.map((name, c) => `Ch${c + 1}=${name},,1,uV`),
    );
    const companions = [
      { name: 'rest.eeg', bytes: new Uint8Array(samples.buffer) },
      text(
        'rest.vmrk',
        'Brain Vision Data Exchange Marker File, Version 1.0\n[Marker Infos]',
        markers.map((marker, m) => `Mk${m + 1}=${marker}`),
      ),
    ];
    return openStudy({ background, companions, montage, keep: names });
  }
  const rowNamed = (study, name) => study.info.channels.findIndex((it) => it.name === name);
  const extremesAt = (study, name, nave, count) =>
    Array.from(
      { length: count },
      (_, seed) =>
        1e6 * extreme(rowOf(study.simulate({ seed, sources: 0, nave }), rowNamed(study, name))),
    );
  const [FZ, CZ, PZ] = [3, 13, 21];

  test("are three times as strong, and pass a better skull than the model's", async () => {
    const study = await openEeg();
    expect(study.simulate({ kind: 'low-passed' }).sampleRate).toBe(RATE);
    for (const seed of SEEDS) {
      const trial = study.simulate({ seed, sources: 1, noiseScale: 0 });
      const [{ index, orientation, amplitudeNam }] = trial.truth;
      expectWithin([amplitudeNam], 60, 180);
      const [planted, model] = [fieldOf(trial), study.inspectSource(index, orientation).field];
      expectWithin([cosine(planted, model)], 0.95, 0.9999);
      expectWithin([dot(planted, model) / dot(model, model)], 1.1, 1.5);
    }
  });

  test("cancel the background's own response", async () => {
    const study = await openEeg((add) => {
      for (let time = 0.25; time < SECONDS; time += 0.5) add(time, CZ, LARGE);
    });
    const single = extremesAt(study, 'Cz', 1, 40);
    expectWithin(single.map(Math.abs), 0.8 * LARGE, 1.2 * LARGE);
    expectWithin([single.filter((value) => value > 0).length], 10, 30);
    expectWithin(extremesAt(study, 'Cz', 2000, 2), -0.02 * LARGE, 0.02 * LARGE);
  });

  test('keep the covariance and the noise apart, and both out of bad spans and NaN', async () => {
    // The stretches are 5 s long, and the second is the covariance's.
    const study = await openEeg(
      (add) => {
        add(2.5, FZ, 10 * LARGE);
        add(7.5, CZ, 10 * LARGE);
        add(56, PZ, 1000 * LARGE);
        for (let channel = 0; channel < CHANNELS; channel++) add(47.5, channel, Number.NaN);
      },
      [`Bad Interval,Userdefined,${55 * RATE + 1},${2 * RATE},0`],
    );
    const { covariance } = study.matrices();
    const deviation = (name) =>
      1e6 * Math.sqrt(covariance[rowNamed(study, name) * (study.info.channels.length + 1)]);
    const largest = (name) => Math.abs(extreme(extremesAt(study, name, 40, 20)));
    expect(['Fz', 'Cz', 'Pz'].map((name) => deviation(name) > 300)).toEqual([false, true, false]);
    expect(['Fz', 'Cz', 'Pz'].map((name) => largest(name) < 100)).toEqual([false, true, true]);
  });
});

describe('the recorded experiment', () => {
  needsData();

  test('scores every kind on MEG, and writes its files', () => {
    const out = scratch();
    const { rows, overall, complete } = runJson(
      ...'experiment recorded --trials 1 --workers 1 --methods qubo,refined'.split(' '),
      ...['--background', dataPath(MEG), '--forward', dataPath('subject-fwd.fif')],
      ...['--cov', dataPath('sample_audvis-cov.fif'), '--out', out],
    );
    expect(complete).toBe(true);
    expect(rows.map(({ kind, trials, failed }) => [kind, trials, failed])).toEqual(
      KINDS.flatMap((kind) => [
        [kind, 1, 0],
        [kind, 1, 0],
      ]),
    );
    expect(overall[1]).toMatchObject({ method: 'refined', trials: 7, right_count: null });
    expect(overall[1].median_mm).toBeLessThan(15);
    expect(readdirSync(out).sort()).toEqual(
      ['errors.svg', 'overall.svg', 'report.html', 'summary.json', 'trials.csv'].map(
        (end) => `recorded-${end}`,
      ),
    );
    const lines = readFileSync(join(out, 'recorded-trials.csv'), 'utf8').trim().split('\n');
    expect(lines.at(-1)).toMatch(/,peak-locked,$/);
    expect(new Set(lines.slice(1).map((line) => line.split(',')[2])).size).toBe(7);
  });

  test('counts on the noise of an EEG recording alone', () => {
    const { status, stdout, stderr } = run(
      ...'experiment recorded --trials 2 --workers 1 --true-sources 0 --kinds typical'.split(' '),
      ...['--methods', 'refined', '--background', dataPath('eeglab/eeglab_data.set')],
    );
    expect(stderr).toMatch(/The noise is cut from 1[12]\d.* s .* another [78]\d/);
    expect(stdout).toMatch(
      /sources=auto\nk 0, nave 40\n[\s\S]*typical +refined +2 [\s\S]*all +refined +2 .*%/,
    );
    expect(status).toBe(0);
  });
});

test('the counts of all kinds are scored together, and a failed solve is never right', async () => {
  const plan = planExperiment({
    experiment: 'recorded',
    methods: ['refined'],
    trial: { sources: 0 },
  });
  const records = [
    ['typical', 'empty', [], 0.99],
    ['deep', 'empty', [], 0.6],
    ['close', 'ok', [5], 0.95],
    ['close', 'failed', [], null],
  ].map(([kind, status, foundIndices, countProbability], trial) => ({
    ...{
      trial,
      kind,
      status,
      foundIndices,
      countProbability,
      method: 'refined',
      sources: 0,
      nave: 40,
    },
    ...{
      errorMm: 50 * foundIndices.length,
      hit10: 1,
      hit20: 1,
      coverage: null,
      inRegion: null,
      radiiMm: [],
    },
  }));
  expect((await summarize(plan, records)).overall).toMatchObject([
    { trials: 4, mean_mm: 12.5, right_count: 0.5, sure_counts: 2, right_when_sure: 0.5 },
  ]);
});

test('the recorded experiment is not among those that need no file, and says what to give', () => {
  expect(EXPERIMENTS).not.toContain('recorded');
  expect(run('experiment', 'recorded')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('--background FILE'),
  });
  expect(() => planExperiment({ experiment: 'main', kinds: ['deep'] })).toThrow(
    /Only the recorded/,
  );
  expect(() => planExperiment({ experiment: 'recorded', kinds: ['shallow'] })).toThrow(
    /one of typical/,
  );
});

import fc from 'fast-check';
import { CancelledError, METHODS, openStudy, UsageError } from 'qubo-meg';
import { expect, test } from 'vitest';
import { editTags, indicesOf, tagsOf } from './support.js';

const study = await openStudy();
const seeds = fc.integer({ min: 0, max: 2 ** 32 - 1 });

test('fast is never above enumeration, in 200 trials', () => {
  for (let seed = 0; seed < 200; seed++) {
    const settings = { seed, sources: 2 + (seed % 2) };
    const trial = study.simulate(settings);
    const [fast, exact] = ['fast', 'exact'].map(
      (solver) => study.localize(trial, { ...settings, solver }).qubo,
    );
    expect(fast.relativeEnergy, `seed ${seed}`).toBeLessThanOrEqual(exact.relativeEnergy + 1e-9);
  }
});

test("no method's selection depends on the data's unit", () => {
  const property = fc.property(seeds, fc.integer({ min: -15, max: 15 }), (seed, exponent) => {
    const trial = study.simulate({ seed });
    const scaled = { ...trial, data: trial.data.map((value) => value * 10 ** exponent) };
    for (const { id: method } of METHODS) {
      const [plain, other] = [trial, scaled].map((data) => study.localize(data, { method }));
      expect(indicesOf(other), method).toEqual(indicesOf(plain));
      expect(other.sources[0].peakNam / 10 ** exponent / plain.sources[0].peakNam).toBeCloseTo(
        1,
        3,
      );
    }
  });
  fc.assert(property, { seed: 1, numRuns: 8, endOnFailure: true });
});

test("the selection does not depend on the channels' order", async () => {
  const [CHANNEL, SAMPLES, ROW_BYTES] = [203, 302, 4 * 300];
  const orders = fc.shuffledSubarray([...study.info.channels.keys()], { minLength: 306 });
  const property = fc.asyncProperty(seeds, orders, async (seed, order) => {
    const { evoked, covariance } = study.writeTrial({ seed });
    const records = tagsOf(evoked).filter(({ kind }) => kind === CHANNEL);
    let next = 0;
    const shuffled = editTags(
      editTags(evoked, CHANNEL, () => records[order[next++]].data),
      SAMPLES,
      (data) =>
        Buffer.concat([
          ...order.map((row) => data.subarray(row * ROW_BYTES, (row + 1) * ROW_BYTES)),
          data.subarray(-12),
        ]),
    );
    const other = await openStudy({
      recording: { name: 'a', bytes: shuffled },
      covariance: { name: 'b', bytes: covariance },
    });
    expect(other.info.channels[0].name).toBe(study.info.channels[order[0]].name);
    expect(indicesOf(other.localize(0))).toEqual(
      indicesOf(study.localize(study.simulate({ seed }))),
    );
  });
  await fc.assert(property, { seed: 2, numRuns: 4, endOnFailure: true });
});

test('every method copes with a trial without noise, and with one of noise alone', () => {
  const [clean, empty] = [
    study.simulate({ noiseScale: 0, sources: 1 }),
    study.simulate({ sources: 0 }),
  ];
  for (const { id: method } of METHODS) {
    expect(study.localize(clean, { method, sources: 1 }).goodnessOfFit, method).toBeGreaterThan(
      method === 'lcmv' ? 0 : 0.5,
    );
    expect(study.localize(empty, { method }).goodnessOfFit, method).toBeLessThan(0.2);
  }
});

test('simulated sources keep their distance, and have the correlation asked for', () => {
  const property = fc.property(
    seeds,
    fc.double({ min: -1, max: 1, noNaN: true }),
    (seed, correlation) => {
      const [a, b] = study.simulate({ seed, correlation }).truth;
      const dot = (x, y) => x.reduce((sum, value, t) => sum + value * y[t], 0);
      expect(
        dot(a.momentNam, b.momentNam) / Math.hypot(...a.momentNam) / Math.hypot(...b.momentNam),
      ).toBeCloseTo(correlation, 4);
      expect(study.score([a], [b]).errorMm).toBeGreaterThanOrEqual(30);
    },
  );
  fc.assert(property, { seed: 3, numRuns: 25 });
});

test('a head that is moved untold moves the estimate by as much', () => {
  const trial = study.simulate({ sources: 1, nave: 1000, headShiftMm: 10 });
  const [found] = study.localize(trial, { sources: 1 }).sources;
  expect(Math.abs(found.positionMm[0] - trial.truth[0].positionMm[0] - 10)).toBeLessThan(5);
});

test('refined counts the sources, and its regions hold them under a wrong head model', () => {
  const outcomes = Array.from({ length: 64 }, (_, seed) => {
    const trial = study.simulate({ seed, sources: seed % 4, mismatch: true });
    const { sources, countProbabilities } = study.localize(trial, { sources: 'auto' });
    expect(countProbabilities.reduce((a, b) => a + b)).toBeCloseTo(1);
    const { pairs } = study.score(trial.truth, sources);
    return {
      isRight: sources.length === seed % 4,
      held: pairs.map((pair) => pair.distanceMm <= sources[pair.estimate].region.radiusMm),
    };
  });
  expect(outcomes.filter(({ isRight }) => isRight).length).toBeGreaterThanOrEqual(56);
  const found = outcomes.flatMap(({ held }) => held);
  expect(found.length, 'of 96 sources').toBeGreaterThanOrEqual(86);
  // Two standard errors under 95%. accuracy.test.ts checks the share on many more.
  expect(found.filter(Boolean).length / found.length).toBeGreaterThan(0.905);
});

test('refined finds most faint, slow peaks', () => {
  const errors = Array.from({ length: 30 }, (_, seed) => {
    const trial = study.simulate({ seed, sources: 1, waveform: 'peak', nave: 14 });
    const { sources } = study.localize(trial, { method: 'refined', sources: 1 });
    return study.score(trial.truth, sources).errorMm;
  });
  expect(errors.filter((error) => error < 20).length).toBeGreaterThanOrEqual(26);
  expect(errors.reduce((a, b) => a + b) / errors.length).toBeLessThan(14);
});

test("refined is not misled by the channels' offsets and drifts", () => {
  const errors = Array.from({ length: 8 }, (_, k) => {
    const seed = 7 + k;
    const trial = study.simulate({ seed });
    const channels = study.info.channels.length;
    const samples = trial.data.length / channels;
    const noise = study.simulate({ seed: seed + 100, sources: 0 }).data;
    // Two samples of another trial's noise give each channel an offset and a late drift.
    const data = trial.data.map((value, at) => {
      const [time, channel] = [at % samples, Math.floor(at / samples)];
      const [offset, slope] = [0, samples - 1].map((t) => noise[channel * samples + t]);
      return value + 10 * offset + 10 * slope * (time / samples) ** 3;
    });
    const { sources } = study.localize({ ...trial, data }, { sources: 'auto' });
    return sources.length === 2 ? study.score(trial.truth, sources).errorMm : Infinity;
  });
  expect(Math.max(...errors)).toBeLessThan(5);
});

test('progress can cancel, and the study goes on working', () => {
  const trial = study.simulate();
  for (const settings of [{ solver: 'paper' }, { sources: 'auto' }]) {
    expect(() =>
      study.localize(trial, settings, (stage, fraction) => stage === 'Screening' || fraction === 0),
    ).toThrow(CancelledError);
  }
  expect(study.localize(trial).sources).toHaveLength(2);
});

test('a wrong setting is refused by name', () => {
  expect(() => study.localize(0, { ridge: -1 })).toThrow(
    new UsageError('ridge must be a number from 0.000001 to 100, not -1.'),
  );
  expect(() => study.simulate({ noise: 1 })).toThrow('noise is not a setting.');
});

test('memory stays under 200 MB, and does not grow with the trials', () => {
  const solveSome = (first) => {
    for (let seed = first; seed < first + 10; seed++) {
      for (const { id: method } of METHODS) study.localize(study.simulate({ seed }), { method });
    }
    return study.memoryBytes;
  };
  const before = solveSome(0);
  expect(solveSome(10)).toBe(before);
  expect(before).toBeLessThan(200e6);
});

import { openStudy } from 'qubo-meg';
import { describe, expect, test } from 'vitest';
import { dataFile, indicesOf, needsData, subject } from './support.js';

describe("an independent implementation's cases", () => {
  needsData();

  test.each([
    ['simulated', '../cases/simulated-ave.fif', 8],
    ['auditory', 'test-ave.fif.gz', 2],
  ])('%s', async (name, recording, count) => {
    const study = await openStudy({ recording: dataFile(recording), ...subject() });
    const cases = JSON.parse(dataFile(`../cases/${name}.json`).bytes.toString());
    expect(cases).toHaveLength(count);
    expect(study.info.rank.meg).toBe(303);
    for (const { condition, sources, tmin, tmax, ...wanted } of cases) {
      for (const solver of ['fast', 'exact']) {
        const found = study.localize(condition, { sources, tmin, tmax, solver });
        expect(found.window).toMatchObject({
          first: wanted.first_sample,
          last: wanted.last_sample,
          peak: wanted.peak_sample,
        });
        expect(
          found.qubo.candidates.filter((index) => wanted.candidates.includes(index)).length,
        ).toBeGreaterThanOrEqual(294);
        expect(indicesOf(found)).toEqual(wanted.selected);
        expect(Math.abs(found.qubo.relativeEnergy / wanted.relative_energy - 1)).toBeLessThan(
          0.005,
        );
        expect(found.qubo.provenUpTo).toBe(solver === 'exact' ? 3 : 0);
      }
    }
  });
});

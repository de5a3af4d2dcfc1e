import { describeFile, openStudy } from 'qubo-meg';
import { describe, expect, test } from 'vitest';
import { dataFile, distance, lazy, needsData, subject } from './support.js';

const KINDS = {
  'README.md': 'a text document',
  'level2_raw-ave.fif': 'evoked',
  'sample-1280-1280-1280-bem.fif': 'bem',
  'sample-1280-bem-sol.fif': 'bem',
  'sample-1280-bem.fif': 'bem',
  'sample-320-320-320-bem-sol.fif': 'bem',
  'sample_audvis-ave_xfit.dip': 'a list of fitted dipoles (DIP)',
  'sample_audvis-cov.fif': 'covariance',
  'sample_audvis_trunc-meg-lh.stc': 'a source estimate (STC)',
  'sample_audvis_trunc-trans.fif': 'a coordinate transform',
  'sample_audvis_trunc_raw_sss.fif': 'continuous',
  'sample_audvis_trunc_set1.dip': 'a list of fitted dipoles (DIP)',
  'somMDYO-18av.ds_raw.fif': 'continuous',
  'subject-fwd.fif': 'forward',
  'test-ave.fif.gz': 'evoked',
  'test_elekta-ave.fif': 'evoked',
  'test_erm-cov.fif': 'covariance',
};
const AUDITORY = { tmin: 0.06, tmax: 0.12 };

test.each([
  ['a path', 'sample-ave.fif'],
  ['bare bytes', new Uint8Array(32)],
  ['a File', new File([new Uint8Array(32)], 'sample-ave.fif')],
  ['an ArrayBuffer for bytes', { name: 'sample-ave.fif', bytes: new ArrayBuffer(32) }],
  ['no bytes', { name: 'sample-ave.fif', bytes: null }],
])('%s in place of a file is told what a file is', async (_, file) => {
  const refusal = { name: 'UsageError', message: expect.stringContaining('{ name, bytes }') };
  await expect(describeFile(file)).rejects.toMatchObject(refusal);
  for (const role of ['recording', 'forward', 'covariance', 'bem'])
    await expect(openStudy({ [role]: file }), role).rejects.toMatchObject(refusal);
});

describe('real files', () => {
  needsData();
  const own = lazy(() => openStudy({ recording: dataFile('test-ave.fif.gz'), ...subject() }));

  test('each is recognised by its content alone', async () => {
    for (const name of Object.keys(KINDS)) {
      const summary = await describeFile({ ...dataFile(name), name: 'nameless' });
      expect(summary.description ?? summary.kind, name).toBe(KINDS[name]);
    }
  });

  test.each([
    ['level2_raw-ave.fif', { meg: 0, eeg: 63 }, /four concentric spheres/],
    ['test_elekta-ave.fif', { meg: 306, eeg: 0 }, /where the head was/],
    ['sample_audvis_trunc_raw_sss.fif', { meg: 69, eeg: 0 }, /taken as an average/],
  ])('%s localizes alone, and says what is doubtful', async (name, rank, doubt) => {
    const study = await openStudy({ recording: dataFile(name) });
    expect(study.info.rank).toEqual(rank);
    expect(study.info.warnings.join(' ')).toMatch(doubt);
    for (const method of ['qubo', 'refined']) {
      const { sources, goodnessOfFit } = study.localize(0, { method });
      expect(sources).toHaveLength(2);
      expect(goodnessOfFit).toBeGreaterThan(0);
    }
  });

  test('Maxwell-filtered data keep their rank under a full covariance', async () => {
    const study = await openStudy({
      recording: dataFile('sample_audvis_trunc_raw_sss.fif'),
      ...subject(),
    });
    expect(study.info.rank.meg).toBeLessThanOrEqual(69);
    expect(study.info.rank.meg).toBeGreaterThanOrEqual(66);
  });

  test("from the recording alone, the auditory sources are within 20 mm of the subject's own", async () => {
    const alone = await openStudy({ recording: dataFile('test-ave.fif.gz') });
    for (const [method, condition] of [
      ['qubo', 'Right Auditory'],
      ['refined', 'Left Auditory'],
      ['refined', 'Right Auditory'],
    ]) {
      const [a, b] = [alone, await own()].map(
        (study) => study.localize(condition, { ...AUDITORY, method }).sources,
      );
      for (const pair of alone.score(a, b).pairs)
        expect(pair.distanceMm, `${method}, ${condition}`).toBeLessThan(20);
    }
  });

  test("in the left ear's three epochs, the source that qubo cannot place is called weak", async () => {
    const alone = await openStudy({ recording: dataFile('test-ave.fif.gz') });
    const [a, b] = [alone, await own()].map((study) => study.localize('Left Auditory', AUDITORY));
    const unsure = alone.score(a.sources, b.sources).pairs.filter((it) => it.distanceMm >= 20);
    expect(unsure).toHaveLength(1);
    expect(b.diagnostics).toContainEqual(
      expect.objectContaining({
        code: 'weak-source',
        message: expect.stringContaining(`Source ${unsure[0].estimate + 1} could be noise`),
      }),
    );
  });

  test('from the recording alone, refined finds both auditory cortices in the whole response', async () => {
    const studies = [await openStudy({ recording: dataFile('test-ave.fif.gz') }), await own()];
    for (const condition of ['Left Auditory', 'Right Auditory']) {
      const [a, b] = studies.map((each) => each.localize(condition, { method: 'refined' }).sources);
      for (const pair of studies[0].score(a, b).pairs)
        expect(pair.distanceMm, condition).toBeLessThan(25);
    }
  });

  test("the CTF recording's early response is in the hand area of the somatosensory cortex", async () => {
    const study = await openStudy({ recording: dataFile('somMDYO-18av.ds_raw.fif') });
    const [source] = study.localize(0, {
      sources: 1,
      cardinality: 'exact-k',
      tmin: 0.02,
      tmax: 0.06,
    }).sources;
    const builtIn = (await openStudy()).geometry();
    const [x, y, z] = builtIn.positionsMm.subarray(3 * source.index);
    // The hand area is near (±40, −25, 55) mm in the template's MRI, which is here in its head frame.
    expect(distance([Math.abs(x), y, z], [40, 9, 96])).toBeLessThan(20);
  });

  test('refined finds the auditory and the visual cortices', async () => {
    const study = await own();
    const VENDORS_FIT = [51.6, 15.7, 70.3];
    const left = study.localize('Left Auditory', { method: 'refined', ...AUDITORY }).sources;
    expect(
      Math.min(...left.map(({ positionMm }) => distance(positionMm, VENDORS_FIT))),
    ).toBeLessThan(15);
    for (const condition of ['Left Auditory', 'Right Auditory']) {
      const [x, y, z] = study.localize(condition, { method: 'refined' }).sources[0].positionMm;
      expect(distance([Math.abs(x), y, z], [55, 10, 63]), condition).toBeLessThan(25);
    }
    for (const condition of ['Left visual', 'Right visual']) {
      expect(
        study.localize(condition, { method: 'refined' }).sources[0].positionMm[1],
        condition,
      ).toBeLessThan(-30);
    }
  });

  test('a stored BEM solution makes the same trials as its surface solved here', async () => {
    const [stored, solved] = await Promise.all(
      ['sample-1280-bem-sol.fif', 'sample-1280-bem.fif'].map(
        async (name) =>
          (await openStudy({ ...subject(), bem: dataFile(name) })).simulate({
            mismatch: true,
            noiseScale: 0,
          }).data,
      ),
    );
    const energy = (values) => values.reduce((sum, value) => sum + value * value, 0);
    expect(
      Math.sqrt(energy(stored.map((value, i) => value - solved[i])) / energy(stored)),
    ).toBeLessThan(0.01);
  });
});

/** The faulty recordings of the reference cases, and the sound ones that must raise no alarm. */
import { readdirSync, readFileSync } from 'node:fs';
import { openStudy } from 'qubo-meg';
import { describe, expect, test } from 'vitest';
import { dataFile, dataPath, documentedCodes, needsData, subject } from './support.js';

const FILES = { '--evoked': 'recording', '--forward': 'forward', '--cov': 'covariance' };
const CODES = {
  'dead-meg-both': 'bad-channel',
  'dead-eeg-both': 'bad-channel',
  'dead-meg-cov': 'bad-channel',
  'flat-eeg-data': 'bad-channel',
  'stim-default-window': 'artefact',
  'interp-shrunk': 'rank-reduced',
  'ref-bipolar': null,
  'ref-csd': null,
  'montage-rotated': 'electrode-frame',
  'montage-rotated-with-landmarks': 'electrode-frame',
  'units-uV-eeg': 'units',
  'units-tiny-meg-eeg': 'units',
  'late-start-nocov': 'noise-assumed',
  'no-baseline': 'no-baseline',
  'sharp-wave': null,
};

const faultFile = (name) => dataFile(`../cases/faults/${name}`);
const codesOf = ({ diagnostics }, ...severities) =>
  diagnostics.filter(({ severity }) => severities.includes(severity)).map(({ code }) => code);

function parse(args) {
  const after = (flag) => (args.includes(flag) ? args[args.indexOf(flag) + 1] : undefined);
  const number = (flag) => after(flag) && Number(after(flag));
  const options = { channels: after('--channels'), baseline: args.includes('--baseline') };
  for (const [flag, role] of Object.entries(FILES))
    options[role] = after(flag) && faultFile(after(flag));
  return {
    options,
    settings: { tmin: number('--tmin'), tmax: number('--tmax'), sources: after('--sources') },
  };
}

describe('faulty recordings', () => {
  needsData();

  test.each(Object.entries(CODES))('%s', async (name, code) => {
    const cases = JSON.parse(readFileSync(dataPath('../cases/faults/expected.json'), 'utf8'));
    const wanted = cases.find((each) => each.name === name);
    const { options, settings } = parse(wanted.args);
    if (wanted.refuse) {
      await expect(openStudy(options)).rejects.toThrow(wanted.message_names[0]);
      return;
    }
    const study = await openStudy(options);
    for (const method of wanted.only ? [wanted.only] : ['qubo', 'refined']) {
      const estimate = study.localize(0, { ...settings, method });
      const all = [...study.info.diagnostics, ...estimate.diagnostics];
      const said = all.map(({ message }) => message).join(' ');
      if (code) expect(all.map((it) => it.code)).toContain(code);
      for (const word of wanted.message_names ?? []) expect(said, method).toContain(word);
      if (code === 'electrode-frame') {
        expect(all[0]).toMatchObject({ code, severity: 'doubt', message: /nose/ });
      } else if (wanted.positions_mm) {
        const truth = wanted.positions_mm.map((positionMm) => ({ positionMm }));
        const { pairs } = study.score(truth, estimate.sources);
        expect(estimate.sources, method).toHaveLength(truth.length);
        for (const { distanceMm } of pairs)
          expect(distanceMm, method).toBeLessThan(wanted.tolerance_mm);
      }
    }
  });

  test('the sharp wave is the first source without a window too', async () => {
    const study = await openStudy({ recording: faultFile('sharp-wave-ave.fif') });
    const { sources, diagnostics } = study.localize(0, { sources: 'auto' });
    expect(study.score([{ positionMm: [50, 25, 30] }], [sources[0]]).errorMm).toBeLessThan(20);
    // The noise holds a blink, which is smaller than the wave.
    const [from, to] = diagnostics.find(({ code }) => code === 'blink').timesS;
    expect([from < 0.83, to > 0.83]).toEqual([true, true]);
  });

  test('the user can keep a bad channel, and leave an artefact in', async () => {
    const recording = faultFile('dead-meg-both-ave.fif');
    const kept = await openStudy({ ...subject(), recording, keep: ['MEG0242'] });
    expect(kept.info.channels.map(({ name }) => name)).toContain('MEG 0242');
    expect(kept.info.diagnostics[0]).toMatchObject({
      code: 'bad-channel-kept',
      channels: ['MEG 0242'],
    });

    const study = await openStudy({
      ...subject(),
      recording: faultFile('stim-default-window-ave.fif'),
    });
    const [from, to] = study.localize(0).diagnostics[0].timesS;
    expect(from).toBeGreaterThanOrEqual(0);
    expect(to).toBeLessThan(0.015);
    const left = study.localize(0, { removeArtefacts: false });
    expect(left.window.fromS).toBeLessThan(0);
    expect(codesOf(left, 'warning')).toContain('early-peak');
  });

  test("the CTF recording's second average is known as a plus-minus one", async () => {
    const study = await openStudy({ recording: dataFile('somMDYO-18av.ds_raw.fif') });
    expect(
      [0, 1].map((index) => codesOf(study.localize(index), 'doubt').includes('plus-minus')),
    ).toEqual([false, true]);
  });

  test('--baseline leaves a response without one as it is', async () => {
    const files = { ...subject(), recording: faultFile('no-baseline-ave.fif') };
    const [plain, asked] = [await openStudy(files), await openStudy({ ...files, baseline: true })];
    expect(asked.condition(0).data).toEqual(plain.condition(0).data);
  });
});

describe('sound recordings', () => {
  needsData();
  // The sample subject's two bad channels are not marked in test-ave.fif.gz.
  const TRULY_BAD = ['MEG 2443', 'EEG 053'];

  test.each([
    ['left-auditory-ave.fif', 'all'],
    ['test-ave.fif.gz', 'all'],
    ['level2_raw-ave.fif', 'eeg'],
    ['test_elekta-ave.fif', 'meg'],
    ['somMDYO-18av.ds_raw.fif', 'meg'],
    ['sample_audvis_trunc_raw_sss.fif', 'meg'],
    ['sample_audvis_5s_raw.fif', 'all'],
  ])('%s loses no good channel, and raises no doubt', async (name, channels) => {
    const { info } = await openStudy({ recording: dataFile(name), channels });
    const lost = info.diagnostics.flatMap((it) => (it.code === 'bad-channel' ? it.channels : []));
    expect(lost.filter((channel) => !TRULY_BAD.includes(channel))).toEqual([]);
    expect(codesOf(info, 'doubt')).toEqual([]);
  });

  test('a large slow response is not taken for a drift, where the epochs show what drifts are', async () => {
    const recording = { name: 'eeglab_data.set', path: dataPath('eeglab/eeglab_data.set') };
    const { sources } = (await openStudy({ recording })).localize('square', { sources: 'auto' });
    expect(sources[0].peakS).toBeGreaterThan(0.25);
  });

  test('the left ear alone is counted as two sources, one on each side', async () => {
    const study = await openStudy({ recording: dataFile('left-auditory-ave.fif') });
    const { sources } = study.localize(0, { sources: 'auto' });
    expect(sources.map(({ positionMm }) => Math.sign(positionMm[0])).sort()).toEqual([-1, 1]);
  });

  test("the CTF average has one source at 40 ms, within 20 mm of MNE-Python's fit", async () => {
    const study = await openStudy({ recording: dataFile('somMDYO-18av.ds_raw.fif') });
    const { sources } = study.localize(0, {
      method: 'refined',
      sources: 1,
      tmin: 0.03,
      tmax: 0.05,
    });
    expect(study.score([{ positionMm: [-59, 5, 94] }], sources).errorMm).toBeLessThan(20);
    expect(study.localize(0, { sources: 'auto' }).sources.length).toBeLessThanOrEqual(2);
  });

  test.each([[['forward', 'covariance']], [['forward']], [['covariance']], [[]]])(
    'with %j, the left ear gives both auditory cortices and only notes',
    async (roles) => {
      const files = Object.fromEntries(roles.map((role) => [role, subject()[role]]));
      const study = await openStudy({ recording: dataFile('left-auditory-ave.fif'), ...files });
      const estimate = study.localize(0, { method: 'refined' });
      // The vendor's fit on the right, and its mirror image.
      const cortices = [52, -52].map((x) => ({ positionMm: [x, 16, 70] }));
      for (const { distanceMm } of study.score(cortices, estimate.sources).pairs)
        expect(distanceMm).toBeLessThan(25);
      expect([study.info, estimate].flatMap((it) => codesOf(it, 'doubt', 'warning'))).toEqual([]);
      expect(study.explain(0, estimate, { method: 'refined' }).goodnessOfFit).toBeCloseTo(
        estimate.goodnessOfFit,
        5,
      );
    },
  );
});

describe('simulated trials', async () => {
  const study = await openStudy();

  test('200 of them show no artefact, and no right answer is doubted', () => {
    for (let seed = 0; seed < 200; seed++) {
      const trial = study.simulate({
        seed,
        mismatch: seed % 2 === 1,
        waveform: seed % 4 < 2 ? 'burst' : 'peak',
      });
      const estimate = study.localize(trial, { method: seed % 3 ? 'qubo' : 'refined' });
      const codes = codesOf(estimate, 'note', 'warning');
      expect(
        codes.filter((code) => /artefact|blink|early/.test(code)),
        `seed ${seed}`,
      ).toEqual([]);
      if (study.score(trial.truth, estimate.sources).errorMm < 10)
        expect(codesOf(estimate, 'doubt'), `seed ${seed}`).toEqual([]);
    }
  });

  test('as files, they lose no channel, even under a strong shallow source', async () => {
    const { sensitivity } = study.inspectSource(0, [0, 0, 1]);
    const index = sensitivity.indexOf(Math.max(...sensitivity));
    for (const trial of [{ seed: 1 }, { placed: [{ index, amplitudeNam: 1000 }] }]) {
      const { evoked, covariance } = study.writeTrial(trial);
      const { info } = await openStudy({
        recording: { name: 'a', bytes: evoked },
        covariance: { name: 'b', bytes: covariance },
      });
      expect(info.channels).toHaveLength(306);
      expect(codesOf(info, 'doubt', 'warning')).toEqual([]);
    }
  });

  test.each(['qubo', 'refined', 'mne', 'dspm', 'mxne', 'rap-music', 'lcmv'])(
    '%s warns of its fit to noise',
    (method) => {
      for (let seed = 0; seed < 8; seed++) {
        const estimate = study.localize(study.simulate({ seed, sources: 0 }), { method });
        expect(codesOf(estimate, 'doubt', 'warning').join(), `seed ${seed}`).toMatch(
          /noise-fit|weak-source/,
        );
      }
    },
  );

  test('each source has the time of its own peak', () => {
    const placed = [
      { index: 1318, latencyMs: 90 },
      { index: 8153, latencyMs: 210 },
    ];
    const trial = study.simulate({ placed, waveform: 'peak', noiseScale: 0.001 });
    const { sources } = study.localize(trial, { method: 'refined' });
    for (const { index, latencyMs } of placed)
      expect(sources.find((it) => it.index === index).peakS).toBeCloseTo(latencyMs / 1000, 2);
  });

  test('the right sources explain most of the signal, and one of two about half', () => {
    const placed = [1318, 8153].map((index) => ({ index }));
    const trial = study.simulate({ placed, nave: 100 });
    const share = (sources) =>
      study.localize(trial, { method: 'refined', sources }).signalExplained;
    expect(share(2)).toBeGreaterThan(0.9);
    expect(share(1)).toBeLessThan(0.85);
  });
});

test('the manual lists every code, and no other', () => {
  const read = (path) => readFileSync(path, 'utf8');
  const sources = ['wasm', 'shared'].flatMap((folder) =>
    readdirSync(folder, { recursive: true })
      .filter((name) => /\.(cpp|ts)$/.test(name))
      .map((name) => read(`${folder}/${name}`)),
  );
  const pattern = /(?:\b(?:note|warning|doubt)\(\s*|withWarning\(\w+, )["']([a-z-]+)["']/g;
  const used = sources.flatMap((text) => [...text.matchAll(pattern)].map((match) => match[1]));
  expect(documentedCodes().sort()).toEqual([...new Set(used)].sort());
});

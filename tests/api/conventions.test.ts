/** The signs, units and order of what a study returns, each against what physics or arithmetic says. */
import { openStudy } from 'qubo-meg';
import { describe, expect, test } from 'vitest';
import { dataFile, needsData } from './support.js';

const study = await openStudy();
const channels = study.info.channels.length;
const dot = (a, b) => a.reduce((sum, value, i) => sum + value * b[i], 0);
const cosine = (a, b) => dot(a, b) / Math.sqrt(dot(a, a) * dot(b, b));
const mean = (values) => values.reduce((a, b) => a + b) / values.length;
const minus = (a, b) => a.map((value, i) => value - b[i]);
const columnOf = (rows, sample) =>
  Array.from({ length: channels }, (_, c) => rows[(c * rows.length) / channels + sample]);
const scaled = (trial, factor) => ({ ...trial, data: trial.data.map((value) => value * factor) });
const codesOf = ({ diagnostics }) => diagnostics.map(({ code }) => code);
const placed = (index, more) => ({ index, amplitudeNam: 50, latencyMs: 150, ...more });

describe('a found source', () => {
  const trial = study.simulate({ placed: [placed(1318)], waveform: 'peak', nave: 1000 });

  test.each([1, -1])('points along the true current, of sign %i, and peaks with it', (sign) => {
    const [found] = study.localize(scaled(trial, sign), { sources: 1 }).sources;
    const peak = Math.round((found.peakS - trial.firstTime) * trial.sampleRate);
    expect(sign * dot(found.orientation, trial.truth[0].orientation)).toBeGreaterThan(0.8);
    expect(found.momentNam[peak]).toBeCloseTo(found.peakNam, 4);
    const samples = found.momentNam.length;
    const vector = [0, 1, 2].map((axis) => found.momentXyzNam[axis * samples + peak]);
    expect(dot(vector, found.orientation)).toBeCloseTo(found.peakNam, 3);
  });

  test('has an evidence and a region of its own', () => {
    const unequal = study.simulate({ placed: [placed(1318), placed(8153, { amplitudeNam: 25 })] });
    const { sources } = study.localize(unequal, { method: 'refined' });
    expect(sources[0].evidence).toBeGreaterThan(2 * sources[1].evidence);
    for (const { index, region } of sources) expect(region.members).toContain(index);
  });

  test('may hide one more, and no other count is kept open', () => {
    const { countProbabilities } = study.localize(trial, { sources: 'auto' });
    expect(countProbabilities[1]).toBeLessThan(0.875);
    expect(countProbabilities[1] + countProbabilities[2]).toBeGreaterThan(0.99);
  });
});

describe('the fields', () => {
  const trial = study.simulate({ nave: 100 });
  const estimate = study.localize(trial);
  const { peak } = estimate.window;
  const { measured, modelled } = study.fields(trial, estimate);

  test('that are modelled follow the measured ones, and the residual is their difference', () => {
    const [data, model] = [measured, modelled].map((rows) => columnOf(rows, peak));
    expect(cosine(data, model)).toBeGreaterThan(0.8);
    const { residualField } = study.explain(trial, estimate);
    expect(cosine(minus(data, model), residualField)).toBeCloseTo(1, 3);
  });

  test('are whitened in standard deviations, whatever the number of averages', () => {
    const [few, many] = [5, 500].map((nave) =>
      mean(study.explain(study.simulate({ sources: 0, nave }), [1318]).whitenedPower),
    );
    expect(many / few).toBeCloseTo(1, 1);
  });

  test('of EEG are positive where the current points', () => {
    const dipole = { positionMm: [0, 0, 100], orientation: [0, 0, 1] };
    const { electrodesMm, fields } = study.potentials([dipole]);
    expect(electrodesMm[fields[0].indexOf(Math.max(...fields[0]))][2]).toBeGreaterThan(110);
  });
});

describe('a simulation', () => {
  test('tilts a source out of the head', () => {
    const [source] = study.simulate({ placed: [placed(1318, { tiltDeg: 90, turnDeg: 0 })] }).truth;
    expect(cosine(source.orientation, minus(source.positionMm, [0, 0, 40]))).toBeGreaterThan(0.8);
  });

  test('turns the head to its left, so that a source on the right seems to move forward', () => {
    const trial = study.simulate({ placed: [placed(8153)], nave: 1000, headTurnDeg: 15 });
    const [found] = study.localize(trial, { sources: 1 }).sources;
    expect(found.positionMm[1] - trial.truth[0].positionMm[1]).toBeGreaterThan(7);
  });
});

test("the QUBO's energy and offset add up to the unexplained share of the data", () => {
  const trial = study.simulate({ sources: 1, nave: 1000 });
  const { offset } = study.buildQubo(trial, { sources: 1 });
  const { energy } = study.anneal(trial, { sources: 1 });
  expect(energy + offset).toBeCloseTo(1 - study.localize(trial, { sources: 1 }).goodnessOfFit, 2);
});

describe('a fit is doubted', () => {
  test('if it needs more current than a brain has', () => {
    const trial = study.simulate({ placed: [placed(1318)] });
    expect(codesOf(study.localize(scaled(trial, 50)))).not.toContain('implausible-moment');
    expect(codesOf(study.localize(scaled(trial, 200)))).toContain('implausible-moment');
  });

  test('if it leaves most of the signal', () => {
    const indices = [300, 1318, 2500, 3477, 4894, 5821, 6189, 8153];
    const trial = study.simulate({ placed: indices.map((index) => placed(index)), nave: 1000 });
    const deep = study.adoptSamples(trial, [[299]], { sources: 1 });
    expect(deep.signalExplained).toBeLessThan(0.3);
    expect(codesOf(deep)).toContain('little-explained');
    expect(codesOf(study.localize(trial, { sources: 8 }))).not.toContain('little-explained');
  });
});

describe('on the template', () => {
  needsData();

  test("a real head's regions allow for the misfit", async () => {
    const fitted = await openStudy({ recording: dataFile('left-auditory-ave.fif') });
    for (const { region } of fitted.localize(0, { method: 'refined' }).sources)
      expect(region.radiusMm).toBeGreaterThan(15);
  });
});

/** What the lessons, the cases and the exercises say will be seen, each on its own link. */
import { readFileSync } from 'node:fs';
import { openStudy } from 'qubo-meg';
import { expect, test } from 'vitest';
import { CASES } from '../../web/explore/cases.js';
import { decodeLink, TRIAL_NAMES, TUNING_NAMES } from '../../web/state/link.js';

const study = await openStudy();
const manual = readFileSync('docs/teaching.md', 'utf8');
const norm = (values) => Math.hypot(...values);
const apart = (a, b) => norm(a.positionMm.map((value, axis) => value - b.positionMm[axis]));

function sceneOf(state) {
  const pick = (names) => Object.fromEntries(names.map((name) => [name, state[name]]));
  const trial = study.simulate(pick(TRIAL_NAMES));
  const sources = state.count === 'true' ? trial.truth.length : state.count;
  const settings = { ...pick(TUNING_NAMES), sources, seed: state.seed };
  const solve = (method = 'qubo') => study.localize(trial, { ...settings, method });
  const error = (method) => study.score(trial.truth, solve(method).sources).errorMm;
  return { trial, settings, solve, error };
}

function linked(words, changes = '') {
  const [, fragment] = manual.match(new RegExp(`\\[${words}[^\\]]*\\]\\([^#]*(#[^)]*)\\)`));
  const { state, problem } = decodeLink(`${fragment}${changes && '&'}${changes}`);
  expect(problem).toBeNull();
  return sceneOf(state);
}

const caseOf = (name) =>
  sceneOf({ ...decodeLink('').state, ...CASES.find((one) => one.name === name).state });

test('lesson 1: a radial dipole makes almost no field, and a deep one a weak field', () => {
  const [source] = linked('1. Source').trial.truth;
  const { axes, sensitivity } = study.inspectSource(source.index, source.orientation);
  const seen = (index, way) => study.inspectSource(index, way).visibility;
  expect(seen(source.index, axes[2])).toBeLessThan(0.2 * seen(source.index, axes[0]));
  const { positionsMm } = study.geometry();
  const meanWhere = (isMeant) => {
    const kept = sensitivity.filter((_, i) =>
      isMeant(
        apart({ positionMm: [0, 10, 50] }, { positionMm: positionsMm.slice(3 * i, 3 * i + 3) }),
      ),
    );
    return kept.reduce((a, b) => a + b) / kept.length;
  };
  expect(meanWhere((mm) => mm < 30)).toBeLessThan(0.5 * meanWhere((mm) => mm > 60));
});

test('lesson 2: a dipole has look-alikes, which lie farther off for a deep one', () => {
  const { positionsMm } = study.geometry();
  const reach = ([source]) =>
    study
      .inspectSource(source.index, source.orientation)
      .similarity.reduce(
        (most, value, i) =>
          Math.max(
            most,
            value > 0.9 ? apart(source, { positionMm: positionsMm.slice(3 * i, 3 * i + 3) }) : 0,
          ),
        0,
      );
  const shallow = reach(linked('2. Why').trial.truth);
  expect(shallow).toBeGreaterThan(5);
  expect(reach(caseOf('Deep source').trial.truth)).toBeGreaterThan(shallow);
  expect(Math.round((3 * study.info.sources) / study.info.channels.length)).toBe(80);
});

test('lesson 3: noise moves the window, and a wider one does not always help', () => {
  const lateness = (nave) => {
    const { trial, solve } = linked('3. Noise', `nave=${nave}`);
    const { fromS, toS } = solve().window;
    return Math.abs(500 * (fromS + toS) - trial.truth[0].latencyMs);
  };
  expect(lateness(1000)).toBeLessThan(15);
  expect(lateness(1)).toBeGreaterThan(30);
  expect(linked('3. Noise', 'windowMs=400').error()).toBeGreaterThan(linked('3. Noise').error());
});

test('lesson 4: each source seeds a round, and then only noise is left', () => {
  const { trial, settings } = linked('4. Screening');
  const seeds = study.buildQubo(trial, settings).rounds.map(({ seed }) => seed);
  const fit = (count) => study.explain(trial, seeds.slice(0, count), settings).goodnessOfFit;
  expect(seeds.slice(0, 2).sort()).toEqual(trial.truth.map(({ index }) => index).sort());
  expect(fit(3) - fit(2)).toBeLessThan(0.2 * (fit(2) - fit(1)));
});

test('lesson 5 and exercise 4: a good answer is negative, and a low penalty admits more sources', () => {
  const { qubo, sources } = linked('5. The QUBO').solve();
  expect(qubo.relativeEnergy).toBeLessThan(0);
  expect(sources).toHaveLength(2);
  expect(linked('lesson 5', 'countPenalty=0.5').solve().sources).toHaveLength(3);
});

test('lesson 6: single flips thin out and stick, and relocation finds the best state', () => {
  const { trial, settings } = linked('6. Annealing');
  const [paper, fast] = ['paper', 'fast'].map((solver) =>
    study.anneal(trial, { ...settings, solver, reads: 50, fastReads: 25 }, { record: true }),
  );
  const hits = ({ readEnergies }) => readEnergies.filter((it) => it < fast.energy + 1e-6).length;
  expect(hits(paper)).toBeLessThan(10);
  expect(hits(fast)).toBeGreaterThan(45);
  const flips = (steps) =>
    steps
      .slice(1)
      .flatMap(({ support }, i) => support.filter((on) => !steps[i].support.includes(on))).length;
  expect(flips(paper.steps.slice(-100))).toBeLessThan(0.2 * flips(paper.steps.slice(0, 100)));
});

test('lesson 7 and its case: a source outside the window is no candidate, and refined finds it', () => {
  for (const { trial, solve, error } of [linked('7. When'), caseOf('Lost in screening')]) {
    const { qubo, window } = solve();
    const [lost] = trial.truth.filter(({ index }) => !qubo.candidates.includes(index));
    expect(Math.abs(lost.latencyMs - 500 * (window.fromS + window.toS))).toBeGreaterThan(40);
    expect(error('qubo')).toBeGreaterThan(20);
    expect(error('refined')).toBeLessThan(5);
  }
});

test('lesson 8: the qubits start half on, the gap closes at the end, and time raises the chance', () => {
  const { trial, settings } = linked('8. Why');
  const qubo = study.buildQubo(trial, { ...settings, candidates: 8 });
  const { levels, runs } = study.annealQuantum(qubo, [1, 10, 100, 300]);
  expect([...runs[2].on[0]]).toEqual(Array(8).fill(expect.closeTo(0.5)));
  expect(levels.at(-1)[1] - levels.at(-1)[0]).toBeLessThan(0.01);
  const chances = runs.map(({ chance }) => chance.at(-1));
  expect(chances).toEqual(chances.toSorted((a, b) => a - b));
  expect(chances[2]).toBeGreaterThan(20 * chances[0]);
  const likeliest = [...runs[2].on.at(-1).entries()].sort((a, b) => b[1] - a[1]).slice(0, 2);
  expect(likeliest.map(([i]) => qubo.candidates[i]).sort()).toEqual(
    trial.truth.map(({ index }) => index).sort(),
  );
});

test.each([
  ['Deep source', 'mne', 'qubo'],
  ['Close sources', 'qubo', 'refined'],
  ['Correlated', 'rap-music', 'qubo'],
  ['Heavy noise', 'qubo', 'refined'],
])('in the case "%s", %s fails and %s does not', (name, failing, sound) => {
  expect(caseOf(name).error(failing)).toBeGreaterThan(12);
  expect(caseOf(name).error(sound)).toBeLessThan(6);
});

test('exercise 1: sources 16 mm apart are told apart only by their timing', () => {
  const { trial, error } = linked('two close');
  expect(apart(...trial.truth)).toBeCloseTo(16, 0);
  expect(error('refined')).toBeLessThan(3);
  expect(linked('two close', 'placed=3477_50_150,3467_50_150').error('refined')).toBeGreaterThan(
    10,
  );
});

test('exercise 2: correlation defeats RAP-MUSIC', () => {
  expect(linked('these sources').error('rap-music')).toBeLessThan(3);
  expect(linked('these sources', 'correlation=1').error('rap-music')).toBeGreaterThan(12);
});

test('exercise 3: less noise does not repair a shifted head', () => {
  expect(linked('Shift', 'nave=1000').error()).toBeGreaterThan(4);
  expect(linked('Shift', 'nave=1000&headShiftMm=0').error()).toBeLessThan(2);
});

test('exercise 5: the region of a fading source grows until it is lost', () => {
  const radii = (nam) =>
    linked('Let `refined`', `placed=1318_50_128,8153_${nam}_130`)
      .solve('refined')
      .sources.map(({ region }) => region.radiusMm);
  expect(radii(20)[1]).toBeGreaterThan(radii(50)[1]);
  expect(radii(5)).toHaveLength(1);
});

test('exercise 6: a radial source fades from MEG and not from EEG', () => {
  const [lying, radial] = ['', 'placed=1318_50_150_90_0'].map((changes) => {
    const [source] = linked('Show EEG', changes).trial.truth;
    return {
      meg: study.inspectSource(source.index, source.orientation).visibility,
      eeg: norm(study.potentials([source]).fields[0]),
    };
  });
  expect(radial.meg).toBeLessThan(0.2 * lying.meg);
  expect(radial.eeg).toBeGreaterThan(0.8 * lying.eeg);
});

/** The sizes of exports. MNE-Python checks their contents in tests/peers. */
import { completeSettings, localizationFiles, openStudy, readReport } from 'qubo-meg';
import { expect, test } from 'vitest';

const study = await openStudy();
const geometry = study.geometry();
const estimate = study.localize(study.simulate());

function exported({ conditions = 1, samples = 10, ...changes }) {
  const momentNam = new Float32Array(samples).fill(1);
  const sources = estimate.sources.map((source) => ({ ...source, momentNam }));
  const solved = Array.from({ length: conditions }, (_, index) => ({
    index,
    estimate: { ...estimate, sources },
  }));
  const files = localizationFiles(
    study.info,
    { ...geometry, ...changes },
    completeSettings({}),
    solved,
  );
  const stcs = files.filter(({ name }) => name.endsWith('.stc'));
  return {
    names: files.map(({ name }) => name),
    stcNames: stcs.map(({ name }) => name),
    vertices: stcs.reduce((sum, file) => sum + new DataView(file.contents.buffer).getUint32(8), 0),
    report: readReport(JSON.parse(files[0].contents)),
  };
}

test.each([
  [1, 100_000],
  [30, 300],
])('%i conditions of %i samples keep only their sources, and say so', (conditions, samples) => {
  const { vertices, report } = exported({ conditions, samples });
  expect(vertices).toBe(conditions * estimate.sources.length);
  expect(report.stc_notes).toEqual([expect.stringContaining("only the sources' vertices")]);
});

test('every part of a space is written, also one without a source', () => {
  const empty = { kind: 'volume', vertices: [7], mesh: null };
  const { stcNames, vertices } = exported({ parts: [...geometry.parts, empty, empty] });
  expect(stcNames).toEqual(
    ['lh', 'rh', 'part2-vl', 'part3-vl'].map((part) => `0-Trial_0-${part}.stc`),
  );
  expect(vertices).toBe(study.info.sources + 2);
});

test.each([
  ['missing', null],
  ['singular', Array(12).fill(0)],
])('a %s transform is not exported', (_, mriToHead) => {
  const { names, report } = exported({ mriToHead });
  expect(names).not.toContain('head-mri-trans.fif');
  expect(report).not.toHaveProperty('head_to_mri_mm');
});

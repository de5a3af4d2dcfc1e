import fc from 'fast-check';
import { expect, test } from 'vitest';
import { DEFAULT_STATE, decodeLink, encodeLink, FIELDS } from '../../web/state/link.js';

const placed = fc.record({
  index: fc.nat(8195),
  amplitudeNam: fc.double({ min: 1e-9, max: 150, noNaN: true }),
  latencyMs: fc.integer({ min: -100, max: 400 }),
});

test('a state comes back whole from its link', () => {
  const changes = fc.record(
    {
      seed: fc.nat(),
      placed: fc.array(placed, { maxLength: 8 }),
      correlation: fc.double({ min: 1e-9, max: 1, noNaN: true }),
      methods: fc.shuffledSubarray(['qubo', 'refined', 'rap-music'], { minLength: 1 }),
      count: fc.constantFrom('true', 'auto', 3),
      picks: fc.array(fc.nat(299)),
      helmet: fc.boolean(),
      tmin: fc.constantFrom(-0.05, 0),
    },
    { requiredKeys: [] },
  );
  const property = fc.property(changes, (change) => {
    const state = { ...DEFAULT_STATE, ...change };
    expect(decodeLink(new URL(encodeLink(state), 'https://example.org').hash)).toEqual({
      state,
      problem: null,
    });
  });
  fc.assert(property, { seed: 1 });
});

test('any text in any field gives a state whose own link is sound', () => {
  const property = fc.property(
    fc.constantFrom(...FIELDS, '__proto__'),
    fc.oneof(fc.string(), fc.double().map(String)),
    (field, text) => {
      expect(decodeLink(encodeLink(decodeLink(`#v=1&${field}=${text}`).state)).problem).toBeNull();
    },
  );
  fc.assert(property, { seed: 2, numRuns: 1000 });
});

test('the sound parts of a damaged link are kept', () => {
  expect(decodeLink('#v=1&seed=5&nave=-3')).toEqual({
    state: { ...DEFAULT_STATE, seed: 5 },
    problem: expect.stringContaining('nave=-3'),
  });
  expect(decodeLink('#v=2&seed=5').problem).toContain('newer version');
});

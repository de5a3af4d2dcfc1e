import { defineConfig } from 'vitest/config';

// The tests use the built package, which Node loads itself.
export default defineConfig({
  test: {
    include: ['tests/api/*.test.ts'],
    server: { deps: { external: [/\/lib\//] } },
    maxWorkers: '100%',
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
});

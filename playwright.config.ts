import { defineConfig } from '@playwright/test';
import { chromiumOptions } from './scripts/site.js';

export default defineConfig({
  testDir: 'tests/browser',
  timeout: 150_000,
  expect: { timeout: 40_000 },
  workers: 1,
  forbidOnly: true,
  reporter: 'list',
  use: {
    launchOptions: chromiumOptions(),
    viewport: { width: 1280, height: 800 },
    serviceWorkers: 'block',
  },
});

import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    globalSetup: 'test/support/build.ts',
    maxWorkers: '100%',
    projects: [
      {
        test: {
          name: 'unit',
          include: ['test/**/*.test.ts'],
          exclude: ['test/interop/**', 'test/databases/**', 'test/spark/**', 'test/windows/**'],
          setupFiles: 'test/support/seed.ts',
          testTimeout: 60_000,
          isolate: false,
        },
      },
      {
        test: {
          name: 'interop',
          include: ['test/interop/**/*.test.ts'],
          globalSetup: 'test/interop/install-peers.ts',
          setupFiles: 'test/support/seed.ts',
          testTimeout: 600_000,
          hookTimeout: 600_000,
        },
      },
      {
        test: {
          name: 'databases',
          include: ['test/databases/**/*.test.ts'],
          globalSetup: 'test/databases/set-up.ts',
          setupFiles: 'test/support/seed.ts',
          testTimeout: 120_000,
          hookTimeout: 120_000,
        },
      },
      {
        test: {
          name: 'spark',
          include: ['test/spark/**/*.test.ts'],
          globalSetup: 'test/spark/set-up.ts',
          setupFiles: 'test/support/seed.ts',
          testTimeout: 600_000,
          hookTimeout: 600_000,
        },
      },
      {
        test: {
          name: 'windows',
          include: ['test/windows/**/*.test.ts'],
          globalSetup: 'test/windows/set-up.ts',
          testTimeout: 600_000,
        },
      },
    ],
  },
});

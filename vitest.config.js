import { defineConfig } from 'vitest/config';

const source = (path) => new URL(`packages/${path}`, import.meta.url).pathname;

export default defineConfig({
  resolve: {
    alias: [
      { find: /^handlerton$/, replacement: source('handlerton/src/index.ts') },
      { find: /^@handlerton\/(\w+)\/(\w+)$/, replacement: `${source('')}$1/src/$2.ts` },
      { find: /^@handlerton\/(\w+)$/, replacement: `${source('')}$1/src/index.ts` },
    ],
  },
  test: {
    include: ['packages/*/test/**/*.test.ts', 'test/**/*.test.ts', 'examples/**/*.test.js'],
    isolate: false,
    maxWorkers: '100%',
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});

import { defineConfig } from 'tsdown';

const ENTRIES = {
  core: ['index', 'parts', 'node', 'testing'],
  sql: ['index', 'internal', 'scenarios'],
  innodb: ['index', 'inspect'],
  myisam: ['index'],
  memory: ['index'],
  handlerton: ['index', 'command'],
};

/** What every start needs. Declarations pass through the same bundler, and must stay out of it. */
const SERVER_CHUNK = { name: 'server', tags: ['$initial'], test: (id) => !id.endsWith('.d.ts') };

export default defineConfig(
  Object.entries(ENTRIES).map(([name, entries]) => ({
    cwd: `packages/${name}`,
    entry: entries.map((entry) => `src/${entry}.ts`),
    tsconfig: '../../tsconfig.json',
    target: 'node20.19',
    fixedExtension: false,
    dts: { oxc: true },
    // Start-up is mostly the time that Node takes to find and scan the code, so there is little of it, in few files.
    minify: { compress: false, mangle: { keepNames: true } },
    outputOptions: name === 'sql' ? { codeSplitting: { groups: [SERVER_CHUNK] } } : {},
    logLevel: 'warn',
    checks: { pluginTimings: false },
    // inversify is a development dependency of core, so that it is bundled: as published it takes 200 ms to import.
    deps: { neverBundle: [/^@handlerton\//], onlyBundle: [/inversify/, 'reflect-metadata'] },
  })),
);

import { defineConfig } from 'tsdown';

const ENTRIES = {
  core: ['index', 'parts', 'node', 'testing', 'internal'],
  sql: ['index', 'internal', 'scenarios'],
  innodb: ['index', 'internal'],
  myisam: ['index'],
  memory: ['index'],
  federated: ['index'],
  handlerton: ['index', 'command'],
};

/** The entries that `open` imports, in packages that have others too. */
const AT_START = { core: ['index', 'parts', 'node'], sql: ['index'], handlerton: ['index'] };

/** Puts all that these entries import statically into one file. Declarations are other modules, and stay out of it. */
function oneChunkFor(entries) {
  const isRoot = (id) => entries.some((entry) => id.replaceAll('\\', '/').endsWith(`/src/${entry}.ts`));
  return { codeSplitting: { groups: [{ name: 'main', test: isRoot }] } };
}

/** One character beyond ASCII makes V8 decode a whole file slowly, and keep it in two bytes a character. */
const asciiOnly = {
  name: 'ascii-only',
  generateBundle(_, bundle) {
    const escaped = (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;
    for (const file of Object.values(bundle)) {
      if (file.fileName.endsWith('.js')) file.code = file.code.replace(/[\u0080-\uffff]/g, escaped);
    }
  },
};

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
    outputOptions: AT_START[name] ? oneChunkFor(AT_START[name]) : {},
    plugins: [asciiOnly],
    logLevel: 'warn',
    checks: { pluginTimings: false },
    // inversify is a development dependency of core, so that it is bundled: as published it takes 200 ms to import.
    deps: { neverBundle: [/^@handlerton\//], onlyBundle: [/inversify/, 'reflect-metadata'] },
  })),
);

import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { install, pack, packages, ROOT, run } from '../scripts/packages/tarballs.js';

const scratch = mkdtempSync(join(tmpdir(), 'handlerton-packages-'));
let tarballs = {};

beforeAll(() => {
  tarballs = pack(scratch);
});
afterAll(() => rmSync(scratch, { recursive: true }));

/** An empty folder outside the checkout, with only these packages installed. */
function project(name, names) {
  const folder = join(scratch, name);
  beforeAll(() =>
    install(
      folder,
      names.map((each) => tarballs[each]),
    ),
  );
  const node = (code, file = 'main.js') => {
    writeFileSync(join(folder, file), code);
    return run(process.execPath, [file], folder);
  };
  return { folder, node };
}

function examplesIn(path) {
  return Array.from(readFileSync(path, 'utf8').matchAll(/^```js\n(.*?)^```/gms), ([, code]) => code);
}

describe('all the packages', () => {
  const { folder, node } = project(
    'all',
    packages().map(({ manifest }) => manifest.name),
  );

  test('give the command', () => {
    expect(run('npx', ['--no', '--', 'handlerton', '-e', 'select 6 * 7 as answer'], folder)).toMatch(/answer\n42/);
  });

  test('give the command FEDERATED as a plugin', () => {
    const args = ['--no', '--', 'handlerton', '--plugin=@handlerton/federated', '-e', 'show engines'];
    expect(run('npx', args, folder)).toContain('FEDERATED');
  });

  test.each(packages().map((each) => [each.manifest.name, each]))(
    "%s ships only what it needs, and its README's example runs",
    (name) => {
      const installed = join(folder, 'node_modules', name);
      const shipped = readdirSync(installed).filter((file) => !/^(bin|node_modules|NOTICE|CHANGELOG\.md)$/.test(file));
      expect(shipped.sort()).toEqual(['LICENSE', 'README.md', 'dist', 'package.json']);
      expect(node(examplesIn(join(installed, 'README.md'))[0])).not.toBe('');
    },
  );

  test('load from CommonJS', () => {
    const entries = packages().flatMap(({ manifest }) =>
      Object.keys(manifest.exports).map((entry) => manifest.name + entry.slice(1)),
    );
    const code = `for (const entry of ${JSON.stringify(entries)}) require(entry);
      require('handlerton').open().then((db) => db.query('select 6 * 7 as n')).then(({ rows }) => console.log(rows[0].n));`;
    expect(node(code, 'main.cjs')).toBe('42\n');
  });

  test('run the programs of the guide to writing an engine', () => {
    expect(examplesIn(join(ROOT, 'docs/writing-an-engine.md')).map((code) => node(code))).toEqual([
      "[ { name: 'Neptune' } ]\n",
      '[ { n: 2 } ]\n',
      "[ { id: 1, name: 'ash' } ]\n",
      expect.stringMatching(/pass 1/),
    ]);
  });

  test('have types that a strict program can use', () => {
    const code = `import { type Plugin, plainRow } from '@handlerton/core';
      import { open } from 'handlerton';
      const rows: object[] = [];
      const plugin: Plugin = {
        name: 'mine',
        start: () => ({ engines: [{ name: 'MINE', open: () => ({ scan: () => rows }) }] }),
      };
      const { rows: found } = await (await open({ plugins: [plugin] })).query<{ n: number }>('select 1 as n');
      // @ts-expect-error A number has no length.
      console.log(found[0].n.length, plainRow([], []));`;
    writeFileSync(join(folder, 'typed.ts'), code);
    const types = ['--typeRoots', join(ROOT, 'node_modules/@types'), '--types', 'node'];
    const flags = ['--strict', '--noEmit', '--module', 'nodenext', '--target', 'es2022', ...types];
    expect(run(join(ROOT, 'node_modules/.bin/tsc'), [...flags, 'typed.ts'], folder)).toBe('');
  });
});

describe('core, sql and memory alone', () => {
  const { folder, node } = project('small', ['@handlerton/core', '@handlerton/sql', '@handlerton/memory']);

  test('make a database', () => {
    expect(readdirSync(join(folder, 'node_modules/@handlerton'))).toEqual(['core', 'memory', 'sql']);
    expect(node(examplesIn(join(ROOT, 'packages/memory/README.md'))[0])).toBe("[ { name: 'Ada' } ]\n");
  });
});

describe('core alone', () => {
  const { folder, node } = project('kit', ['@handlerton/core']);

  test("puts a third party's engine through the conformance suite", () => {
    cpSync(join(ROOT, 'examples/log-engine'), folder, { recursive: true });
    const printed = node(`import { checkEngine } from '@handlerton/core/testing';
      import { logStructured } from './engine.js';
      console.log((await checkEngine(logStructured(), { steps: 50 })).passed);`);
    expect(readdirSync(join(folder, 'node_modules/@handlerton'))).toEqual(['core']);
    expect(printed).toContain('a power cut loses no more than it may');
  });
});

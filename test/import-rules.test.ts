import { expect, test } from 'vitest';
import { importFaults } from '../scripts/check-imports.js';

const faults = (files) =>
  importFaults(
    new Map(Object.entries(files)),
    { one: { dependencies: { '@scope/known': '1' } } },
    { one: ['low', 'high'] },
  );

test('imports that go down the layers, to dependencies, or to Node from an adapter are allowed', () => {
  expect(
    faults({
      'one/src/high/a.ts': "import '../low/b.ts'; import '@scope/known/part';",
      'one/src/low/b.ts': "export * from './adapters/c.ts';",
      'one/src/low/adapters/c.ts': "import 'node:fs';",
    }),
  ).toEqual([]);
});

test.each([
  ["import type { A } from '../high/a.ts';", 'high is above low'],
  ["export { a } from '../other/a.ts';", 'other is not in scripts/layers.js'],
  ["await import('node:fs');", 'only adapters may use Node'],
  ["import '@scope/unknown';", 'it is not a dependency'],
  ["import '@handlerton/core/internal';", 'an engine has only what a third party has'],
  ["import '../../../two/src/a.ts';", 'that is outside the package'],
  ["import './b.ts';", 'cycle: one/src/low/b.ts → one/src/low/b.ts'],
])('%s is a fault', (text, fault) => {
  expect(faults({ 'one/src/low/b.ts': text })).toEqual([expect.stringContaining(fault)]);
});

import { checkEngine } from '@handlerton/core/testing';
import { memory } from '@handlerton/memory';
import { expect, test } from 'vitest';

test('MEMORY keeps to the handler contract', async () => {
  const { passed, skipped } = await checkEngine(memory());
  expect(passed).toContain('random writes agree with a model');
  expect(skipped).toContain('rows outlive a restart: it keeps nothing in the Vfs');
});

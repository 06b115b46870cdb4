import { checkEngine } from '@handlerton/core/testing';
import { innodb } from '@handlerton/innodb';
import { expect, test } from 'vitest';

test('InnoDB keeps to the handler contract', async () => {
  const { skipped } = await checkEngine(innodb(), { variables: { innodb_redo_log_capacity: 2 ** 23 } });
  expect(skipped).toEqual(['a table that is locked for writing keeps readers waiting: it has no lock()']);
});

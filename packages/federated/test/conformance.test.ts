import { checkEngine } from '@handlerton/core/testing';
import { open } from 'handlerton';
import { expect, onTestFinished, test } from 'vitest';
import { withRemoteTables } from './conformance.js';

test('FEDERATED keeps to the handler contract', async () => {
  const remote = await open();
  onTestFinished(() => remote.close());
  const { port } = await remote.listen({ port: 0 });
  const server = { hosts: [`127.0.0.1:${port}`], user: 'root', database: 'test' };
  const { passed } = await checkEngine(
    withRemoteTables(server, (sql) => remote.query(sql)),
    { steps: 50 },
  );
  expect(passed).toEqual(
    expect.arrayContaining(['a savepoint can be rolled back to, more than once', 'truncate() leaves the table empty']),
  );
});

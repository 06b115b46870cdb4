import { memory } from '@handlerton/memory';
import { createDatabase } from '@handlerton/sql';
import { afterAll, expect, test } from 'vitest';

const db = await createDatabase({ plugins: [memory()] });
await db.exec('create table t (id int, v int, primary key using btree (id)); insert into t values (1, null), (-1, 2)');
afterAll(() => db.close());

const list = (length, item, separator = ', ') => Array.from({ length }, (_, i) => item(i)).join(separator);

test.each([
  ['IN', `id in (${list(100_000, String)})`],
  ['OR', list(10_000, (i) => `id = ${i}`, ' or ')],
  ['COALESCE', `coalesce(${list(2000, () => 'v')}, 7) = 7`],
])('a long %s fits on the stack', { timeout: 60_000 }, async (_name, condition) => {
  expect((await db.query(`select id from t where ${condition}`)).rows).toEqual([{ id: 1 }]);
});

test('a function refuses more arguments than a call can take', async () => {
  await expect(db.query(`select field(id, ${list(30_000, () => 'v')}) from t`)).rejects.toMatchObject({ errno: 1582 });
});

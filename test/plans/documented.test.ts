import { readFileSync } from 'node:fs';
import { open } from 'handlerton';
import { afterAll, expect, test } from 'vitest';

const page = readFileSync(new URL('../../docs/plans.md', import.meta.url), 'utf8');
const db = await open();
await db.exec(/```sql\n(.*?)```/s.exec(page)[1]);
afterAll(() => db.close());

const paths = [...page.matchAll(/^\| `(select .*)` \|(.*)\|(.*)\|(.*)\|$/gm)].map(([, ...cells]) =>
  cells.map((cell) => cell.trim()),
);
const trees = [...page.matchAll(/```sql\n(explain [^`]*)```\n\n```\n(.*?)\n```/gs)].map(([, sql, tree]) => [sql, tree]);

test('the page has its examples', () => {
  expect([paths.length, trees.length]).toEqual([15, 5]);
});

test.each(paths)('%s', async (sql, ...shown) => {
  const [{ type, key_len, Extra }] = (await db.query(`explain ${sql}`)).rows;
  expect([type, key_len, Extra].map((cell) => cell ?? '')).toEqual(shown);
});

test.each(trees)('%s', async (sql, tree) => {
  const [{ EXPLAIN }] = (await db.query(sql)).rows;
  expect(EXPLAIN.replace(/ +\(cost=.*/g, '').trimEnd()).toBe(tree);
});

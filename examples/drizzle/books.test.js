// A vitest suite on Drizzle. The database is migrated and seeded once, and each test gets a fork of its own.
import { eq, sql } from 'drizzle-orm';
import { drizzle } from 'drizzle-orm/mysql2';
import { open } from 'handlerton';
import mysql from 'mysql2/promise';
import { afterAll, test as base } from 'vitest';
import { books, MIGRATION } from './schema.js';

const seeded = await open();
await seeded.exec(`${MIGRATION}; insert into books (title, copies) values ('Emma', 2), ('Kim', 1)`);
afterAll(() => seeded.close());

const test = base.extend({
  async db({ task: _ }, use) {
    const fork = await seeded.fork();
    const pool = mysql.createPool({ user: 'root', database: 'test', stream: fork.stream });
    await use(drizzle(pool));
    await pool.end();
    await fork.close();
  },
});

test.concurrent('a test may delete everything', async ({ db, expect }) => {
  await db.delete(books);
  expect(await db.$count(books)).toBe(0);
});

test.concurrent('another still has the seed', async ({ db, expect }) => {
  expect(await db.insert(books).values({ title: 'Nana', copies: 4 }).$returningId()).toEqual([{ id: 3 }]);
  expect(await db.$count(books)).toBe(3);
});

test.concurrent('a failed transaction changes nothing', async ({ db, expect }) => {
  const lending = db.transaction(async (tx) => {
    await tx.update(books).set({ copies: sql`${books.copies} - 1` });
    await tx.insert(books).values({ title: 'EMMA', copies: 1 });
  });
  await expect(lending).rejects.toMatchObject({ cause: { code: 'ER_DUP_ENTRY' } });
  expect(await db.select().from(books).where(eq(books.id, 1))).toEqual([{ id: 1, title: 'Emma', copies: 2 }]);
});

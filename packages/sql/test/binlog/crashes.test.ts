import { SimulatedDisk } from '@handlerton/core/testing';
import { describe, expect, test } from 'vitest';
import { outcomeOf } from '../clients/fixture.ts';
import { catchUp, expectSame, follow, rowsOf, start, until } from './fixture.ts';

/** Another SEED draws other damage. */
const DISK = { slowSync: true, seed: Number(process.env.SEED ?? 0) };
const SMALL = { innodb_buffer_pool_size: '1M', max_binlog_size: 4096, binlog_cache_size: 4096 };
const SCHEMA = `create table counter (id int primary key, n bigint);
  create table entry (id int primary key, body text);
  insert into counter values (0, 1), (1, 1), (2, 1)`;

/** Transactions that commit side by side, and whose order shows in the counters. It ends at the first failure. */
async function write(db, writers, rounds, acknowledged = []) {
  const writer = async (_, number) => {
    const connection = await db.connect();
    for (let id = number; id < writers * rounds; id += writers) {
      await connection.exec(`begin; update counter set n = (n * 31 + ${id}) % 1000003 where id = ${id % 3};
        insert into entry values (${id}, repeat('x', ${id === 5 ? 5000 : 10})); commit`);
      acknowledged.push(id);
    }
  };
  await Promise.allSettled(Array.from({ length: writers }, writer));
}

async function expectEqualToItsLog(db) {
  const replayed = await start({ ...SMALL, server_id: 2, log_bin: false });
  await follow(replayed, (await db.listen({ port: 0 })).port);
  await expectSame(replayed, db);
  await replayed.close();
}

/** Cuts the work short after each call to the disk in turn, until it gets to its end. Gives the number of cuts. */
async function cutAtEveryStep(variables, work, verify) {
  const prepared = new SimulatedDisk(DISK);
  const first = await start(variables, { vfs: prepared });
  await first.exec(SCHEMA);
  await first.close();
  for (let calls = 0; ; calls++) {
    const disk = prepared.afterKill();
    const db = await start(variables, { vfs: disk });
    await db.query('select * from counter, entry');
    const acknowledged = [];
    disk.cutAfter(calls);
    await work(db, acknowledged).catch((error) => expect(disk.isCut, String(error)).toBe(true));
    if (!disk.isCut) return calls;
    for (const vfs of calls % 4 === 0 ? [disk.afterPowerCut(), disk.afterKill()] : [disk.afterPowerCut()]) {
      const recovered = await start(variables, { vfs });
      await verify(recovered, acknowledged);
      await expectEqualToItsLog(recovered);
      await recovered.close();
    }
    await db.close().catch(() => {});
  }
}

describe('after a cut at any step, the tables equal the binlog', () => {
  test('of group commits, with a spill and a rotation', async () => {
    const cuts = await cutAtEveryStep(
      SMALL,
      (db, acknowledged) => write(db, 4, 2, acknowledged),
      async (db, acknowledged) =>
        expect((await rowsOf(db, 'select id from entry')).flat()).toEqual(expect.arrayContaining(acknowledged)),
    );
    expect(cuts).toBeGreaterThan(30);
  });

  test.each([
    'alter table counter add column m int default 4',
    'create table copied select * from counter',
    'create user someone',
    'truncate counter',
    'drop table entry',
  ])('of %s', async (sql) => {
    const work = async (db, acknowledged) => {
      await db.query(sql);
      acknowledged.push(sql);
    };
    expect(await cutAtEveryStep(SMALL, work, () => {})).toBeGreaterThan(3);
  });
});

describe('a binlog that fails', () => {
  async function startOnDisk() {
    const disk = new SimulatedDisk(DISK);
    const db = await start({ innodb_buffer_pool_size: '1M' }, { vfs: disk });
    await db.exec(SCHEMA);
    return { disk, db };
  }

  test('to be written rolls the transaction back, and takes the next', async () => {
    const { disk, db } = await startOnDisk();
    disk.fail({ code: 'ENOSPC', path: /^binlog/, times: 1 });
    await expect(db.query("insert into entry values (1, '')")).rejects.toThrow(/binlog.000001/);
    await db.query("insert into entry values (2, '')");
    expect(await rowsOf(db, 'select id from entry')).toEqual([[2]]);
    await expectEqualToItsLog(db);
  });

  test('to be synced takes no more until a restart', async () => {
    const { disk, db } = await startOnDisk();
    disk.fail({ code: 'EIO', operations: ['sync'], path: /^binlog/, times: 1 });
    await expect(db.query("insert into entry values (1, '')")).rejects.toThrow(/settled by a restart/);
    expect(await outcomeOf(db.query("insert into entry values (2, '')"))).toBe(1598);
    await expectEqualToItsLog(await start({}, { vfs: disk.afterPowerCut() }));
  });

  test('to be found leaves prepared transactions to the administrator', async () => {
    const { disk, db } = await startOnDisk();
    disk.fail({ code: 'EIO', operations: ['sync'], path: /^binlog/ });
    await outcomeOf(db.query("insert into entry values (1, '')"));
    for (const [choice, rows] of [
      ['COMMIT', [[1]]],
      ['ROLLBACK', []],
    ]) {
      const vfs = disk.afterPowerCut();
      vfs.remove('binlog.index');
      await expect(start({}, { vfs })).rejects.toThrow(/tc_heuristic_recover/);
      expect(await rowsOf(await start({ tc_heuristic_recover: choice }, { vfs }), 'select id from entry')).toEqual(
        rows,
      );
    }
  });
});

test.each([true, false])(
  'a replica that is cut off mid-stream loses and repeats nothing (log_bin %s)',
  async (log_bin) => {
    const source = await start(SMALL);
    await source.exec(`${SCHEMA}; create table tally (n int)`);
    await write(source, 4, 10);
    for (let i = 0; i < 6; i++) {
      await source.exec(`insert into tally (n) values (${i}); alter table tally add column c${i} int;
      create table copy${i} select n from tally`);
    }
    const variables = { ...SMALL, server_id: 2, log_bin };
    let disk = new SimulatedDisk(DISK);
    let replica = await start(variables, { vfs: disk });
    await follow(replica, (await source.listen({ port: 0 })).port);
    let cuts = 0;
    for (; ; cuts++) {
      disk.cutAfter(10 + ((cuts * 37) % 90));
      let isOver = false;
      catchUp(replica, source)
        .catch(() => {})
        .then(() => (isOver = true));
      await until(() => isOver || disk.isCut);
      if (!disk.isCut) break;
      await replica.close().catch(() => {});
      disk = cuts % 2 === 0 ? disk.afterPowerCut() : disk.afterKill();
      replica = await start(variables, { vfs: disk });
    }
    const last = await start(variables, { vfs: disk.afterPowerCut() });
    await expectSame(last, source);
    if (log_bin) {
      const replayed = await start({ server_id: 3 });
      await follow(replayed, (await last.listen({ port: 0 })).port);
      await expectSame(replayed, last);
    }
    expect(cuts).toBeGreaterThan(8);
  },
);

import { SimulatedDisk } from '@handlerton/core/testing';
import { describe, expect, test } from 'vitest';
import { outcomeOf } from '../clients/fixture.ts';
import { catchUp, expectSame, follow, rowsOf, start, until } from './fixture.ts';

/** A SEED draws other damage, and cuts more statements in more places. */
const { SEED } = process.env;
const DISK = { slowSync: true, seed: Number(SEED ?? 0) };
const SMALL = { innodb_buffer_pool_size: '1M', max_binlog_size: 4096, binlog_cache_size: 4096 };
const SCHEMA = `create table counter (id int primary key, n bigint);
  create table entry (id int primary key, body text);
  insert into counter values (0, 1), (1, 1), (2, 1)`;

/** Transactions that commit side by side, and whose order shows in the counters. */
async function write(db, writers, rounds, acknowledged = []) {
  const writer = async (_, number) => {
    const connection = await db.connect();
    for (let id = number; id < writers * rounds; id += writers) {
      await connection.exec(`begin; update counter set n = (n * 31 + ${id}) % 1000003 where id = ${id % 3};
        insert into entry values (${id}, repeat('x', ${id === 1 ? 5000 : 10})); commit`);
      acknowledged.push(id);
    }
  };
  await Promise.all(Array.from({ length: writers }, writer));
}

async function expectEqualToItsLog(db) {
  const replayed = await start({ ...SMALL, server_id: 2, log_bin: false });
  await follow(replayed, (await db.listen({ port: 0 })).port);
  await expectSame(replayed, db);
  await replayed.close();
}

/** Work may wait for the locks of a transaction that the cut has left in doubt. */
async function untilCut(disk, work) {
  let outcome;
  work.then(
    () => (outcome = 'done'),
    (error) => (outcome = error),
  );
  await until(() => outcome || disk.isCut);
  if (!disk.isCut) expect(outcome).toBe('done');
}

/** Cuts the work short after each call to the disk in turn, until it gets to its end. Gives the number of cuts. */
async function cutAtEveryStep(work, verify, stride = 1) {
  const prepared = new SimulatedDisk(DISK);
  const first = await start(SMALL, { vfs: prepared });
  await first.exec(SCHEMA);
  await first.close();
  for (let calls = 0; ; calls += stride) {
    const disk = prepared.afterKill();
    const db = await start(SMALL, { vfs: disk, sliceMilliseconds: Infinity });
    await db.query('select * from counter, entry');
    const acknowledged = [];
    disk.cutAfter(calls);
    await untilCut(disk, work(db, acknowledged));
    if (!disk.isCut) return calls;
    await db.close().catch(() => {});
    for (const vfs of SEED ? [disk.afterPowerCut(), disk.afterKill()] : [disk.afterPowerCut()]) {
      const recovered = await start(SMALL, { vfs });
      await verify(recovered, acknowledged);
      await recovered.close();
    }
  }
}

describe('after a cut at any step, the tables equal the binlog', () => {
  test('of group commits, with a spill and a rotation', async () => {
    const cuts = await cutAtEveryStep(
      (db, acknowledged) => write(db, 4, 2, acknowledged),
      async (db, acknowledged) => {
        expect((await rowsOf(db, 'select id from entry')).flat()).toEqual(expect.arrayContaining(acknowledged));
        await expectEqualToItsLog(db);
      },
    );
    expect(cuts).toBeGreaterThan(20);
  });

  test.each([
    'create table copied select * from counter',
    'create user someone',
    ...(SEED ? ['alter table counter add column m int default 4', 'truncate counter', 'drop table entry'] : []),
  ])('of %s', async (sql) => {
    expect(await cutAtEveryStep((db) => db.query(sql), expectEqualToItsLog, SEED ? 1 : 3)).toBeGreaterThan(3);
  });
});

test('a cut in RESET MASTER, which a prepared transaction waits behind, does not prevent a start', async () => {
  const resetAndWrite = async (db) => {
    const other = await db.connect();
    await db.exec('show binary logs; begin; delete from counter');
    await Promise.all([other.query('reset master'), db.query('commit')]);
  };
  const verify = async (db) => expect([0, 3]).toContain((await rowsOf(db, 'select * from counter')).length);
  expect(await cutAtEveryStep(resetAndWrite, verify)).toBeGreaterThan(10);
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
      await untilCut(disk, catchUp(replica, source));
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

import { SimulatedDisk } from '@handlerton/core/testing';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { driverOf, outcomeOf } from '../clients/fixture.ts';
import { recordingEngine } from '../server/fixture.ts';
import { endOf, rowsOf, start, statusOf, until } from './fixture.ts';

const TABLES = `create table t (id int auto_increment primary key, v text);
  create table m (id int primary key, v text) engine = MyISAM`;

/** The events that some statements add, by their text or else their type. */
async function eventsOf(db, sql) {
  const { file, position } = await endOf(db);
  await outcomeOf(db.exec(sql));
  const { rows } = await db.query('show binlog events in ? from ?', [file, position]);
  return rows.map(({ Event_type, Info }) => (Event_type === 'Query' ? Info.replace('use `test`; ', '') : Event_type));
}

const namesOf = async (db) => (await rowsOf(db, 'show binary logs')).map(([name]) => name.slice(-1)).join();

describe('what is logged', () => {
  const ROW = ['Table_map', 'Write_rows'];
  test.each([
    ['ROW', 'insert into t values (1, 1), (2, 2)', ['BEGIN', ...ROW, 'Xid']],
    ['ROW', 'update t set v = 1', []],
    ['ROW', 'insert into t values (1, 1), (1, 1)', []],
    ['ROW', 'insert into m values (1, 1), (1, 1)', ['BEGIN', ...ROW, 'COMMIT']],
    ['ROW', 'begin; insert into t values (); insert into m values (1, 1); rollback', ['BEGIN', ...ROW, 'COMMIT']],
    ['ROW', 'set sql_log_bin = 0; insert into t values (); drop table m', []],
    [
      'ROW',
      'create temporary table x (id int); insert into x values (1); drop table x, m',
      ['DROP TABLE IF EXISTS `m`'],
    ],
    [
      'STATEMENT',
      'insert into t (v) values (rand() + @a)',
      ['BEGIN', 'Intvar', 'RAND', 'User var', 'insert into t (v) values (rand() + @a)', 'Xid'],
    ],
    ['STATEMENT', 'insert into m values (1, 1), (1, 1)', ['BEGIN', ...ROW, 'COMMIT']],
    ['MIXED', 'insert into t values (1, now())', ['BEGIN', 'insert into t values (1, now())', 'Xid']],
    ['MIXED', 'insert into t values (1, uuid())', ['BEGIN', ...ROW, 'Xid']],
    ['MIXED', "set transaction_isolation = 'READ-COMMITTED'; insert into t values (1, 1)", ['BEGIN', ...ROW, 'Xid']],
  ])('as %s: %s', async (binlog_format, sql, expected) => {
    const db = await start({ binlog_format });
    await db.exec(TABLES);
    expect(await eventsOf(db, sql)).toEqual(expected);
  });

  test('STATEMENT warns of what is unsafe, and refuses what is impossible', async () => {
    const db = await start({ binlog_format: 'STATEMENT' });
    await db.exec(`${TABLES}; insert into t values (1, uuid())`);
    expect(await rowsOf(db, 'show warnings')).toEqual([['Note', 1592, expect.stringContaining('UUID()')]]);
    expect(await outcomeOf(db.exec("set transaction_isolation = 'READ-COMMITTED'; delete from t"))).toBe(1665);
    expect(await outcomeOf(db.exec("begin; set binlog_format = 'ROW'"))).toBe(1679);
  });

  test('a transaction spills past binlog_cache_size, and is refused past max_binlog_cache_size', async () => {
    const db = await start({ binlog_cache_size: 4096, max_binlog_cache_size: 65_536 });
    const add = (bytes) => `insert into t (v) values (repeat('x', ${bytes}))`;
    await db.exec(TABLES);
    const sql = `begin; ${add(5000)}; savepoint s; ${add(5000)}; ${add(5000)}; rollback to s; ${add(1)}; commit`;
    expect(await eventsOf(db, sql)).toEqual(['BEGIN', 'Table_map', 'Write_rows', 'Table_map', 'Write_rows', 'Xid']);
    expect(await statusOf(db, 'Binlog_cache_disk_use')).toBe('1');
    expect(await outcomeOf(db.exec(`begin; ${add(40_000)}; ${add(40_000)}`))).toBe(1197);
    expect(await eventsOf(db, 'commit')).toEqual(['BEGIN', 'Table_map', 'Write_rows', 'Xid']);
  });
});

test('files are rotated, purged, expired and reset', async () => {
  const db = await start({ max_binlog_size: 4096 });
  await db.exec(`${TABLES}; insert into t values (1, repeat('x', 5000)); flush binary logs; flush logs`);
  expect(await namesOf(db)).toBe('1,2,3,4');
  await db.query("purge binary logs to 'binlog.000002'");
  await db.query('purge binary logs before now() - interval 1 hour');
  expect(await namesOf(db)).toBe('2,3,4');
  expect(await outcomeOf(db.query("purge binary logs to 'binlog.000001'"))).toBe(1373);
  expect(await outcomeOf(db.query("show binlog events in 'binlog.000002' from 5"))).toBe(1220);

  const clock = vi.spyOn(Date, 'now').mockReturnValue(Date.now() + 31 * 86_400_000);
  await db.query('flush binary logs').finally(() => clock.mockRestore());
  expect(await namesOf(db)).toBe('4,5');
  await db.query('reset master');
  expect(await namesOf(db)).toBe('1');
});

test('a fork in the middle of a commit takes the last file alone, and settles the commit', async () => {
  const db = await start({ rpl_semi_sync_source_timeout: 1e6 }, { vfs: new SimulatedDisk() });
  await db.exec(`${TABLES}; flush logs; set global rpl_semi_sync_source_enabled = on`);
  const { position } = await endOf(db);
  const waiting = (await db.connect()).query('insert into t values ()');
  await until(async () => (await endOf(db)).position > position);
  const fork = await db.fork();
  onTestFinished(() => fork.close());
  expect(await namesOf(fork)).toBe('2,3');
  expect(await rowsOf(fork, 'select id from t')).toEqual([[1]]);
  await db.query('set global rpl_semi_sync_source_enabled = off');
  await waiting;
});

test.each([
  'show binary logs',
  'show binlog events',
  "purge binary logs to 'binlog.000001'",
  'reset master',
  'set sql_log_bin = 0',
  "set binlog_format = 'STATEMENT'",
  "binlog 'AAAA'",
  'change replication source to source_delay = 1',
  'stop replica',
])('%s needs a privilege', async (sql) => {
  const db = await start();
  await db.exec('create user clerk; grant all on test.* to clerk');
  expect(await outcomeOf((await driverOf(db, { user: 'clerk' })).query(sql))).toBe(1227);
});

test('with the binlog off, its statements say so', async () => {
  const db = await start({ log_bin: false });
  expect(await rowsOf(db, 'show master status')).toEqual([]);
  expect(await outcomeOf(db.query('show binary logs'))).toBe(1381);
  expect(() => db.changes()).toThrow(/log_bin/);
});

test.each([
  ["binlog '!'", 1575],
  ["binlog 'AAAA'", 1610],
  [`binlog '${Buffer.from([0, 0, 0, 0, 19, 1, 0, 0, 0, 19, ...Array(9).fill(0)]).toString('base64')}'`, 1609],
])('%s is refused', async (sql, errno) => {
  expect(await outcomeOf((await start()).query(sql))).toBe(errno);
});

describe('group commit', () => {
  async function syncsOf(writers, variables) {
    const db = await start(variables, { vfs: new SimulatedDisk({ slowSync: true }) });
    await db.exec(TABLES);
    const connections = await Promise.all(Array.from({ length: writers }, () => db.connect()));
    const before = Number(await statusOf(db, 'Binlog_syncs'));
    await Promise.all(
      connections.map(async (connection, i) => {
        if (variables.binlog_group_commit_sync_delay) await connection.query('do sleep(?)', [i / 100]);
        await connection.query('insert into t values ()');
      }),
    );
    return (await statusOf(db, 'Binlog_syncs')) - before;
  }

  test('commits that arrive together share a sync', async () => {
    expect(await syncsOf(32, {})).toBeLessThan(5);
    expect(await syncsOf(4, { sync_binlog: 0 })).toBe(0);
  });

  test('a delay gathers those that do not', async () => {
    expect(await syncsOf(3, { binlog_group_commit_sync_delay: 1e6, binlog_group_commit_sync_no_delay_count: 3 })).toBe(
      1,
    );
  });

  test("another party's engine takes part, and is told the outcome after a crash", async () => {
    const [calls, prepared] = [[], []];
    const engine = {
      ...recordingEngine('Own', calls, { prepare: (xid) => void prepared.push(xid) }),
      flushLogs: (force) => void (force || calls.push(`flush after ${prepared.length} prepared`)),
      recover: () =>
        prepared.map((xid) => ({
          xid,
          commit: () => void calls.push(`commit ${xid}`),
          rollback: () => void calls.push(`rollback ${xid}`),
        })),
    };
    const [disk, plugins] = [new SimulatedDisk(), [{ name: 'own', start: () => ({ engines: [engine] }) }]];
    const db = await start({}, { vfs: disk, plugins });
    await db.exec(`${TABLES}; create table own (id int) engine = Own`);
    calls.length = 0;
    await db.exec('begin; insert into t values (); insert into own values (1); commit');
    expect(calls.slice(-2)).toEqual(['flush after 1 prepared', 'Own commit']);

    disk.fail({ code: 'EIO', path: /^binlog/ });
    expect(await outcomeOf(db.exec('begin; insert into t values (); insert into own values (2); commit'))).toBe(1598);
    const vfs = disk.afterKill();
    await db.close().catch(() => {});
    calls.length = 0;
    expect(await rowsOf(await start({}, { vfs, plugins }), 'select id from t')).toEqual([[1]]);
    expect(calls).toEqual([`commit ${prepared[0]}`, `rollback ${prepared[1]}`]);
  });
});

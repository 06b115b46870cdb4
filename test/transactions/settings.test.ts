/** Waits that depend on a setting. A named lock holds a statement up half way through. */
import { innodb } from '@handlerton/innodb';
import { myisam } from '@handlerton/myisam';
import { parseScenarios, playScenario } from '@handlerton/sql/scenarios';
import { expect, test } from 'vitest';

/** The lines of each step but the setup's. */
async function play(text, variables = {}) {
  const [scenario] = parseScenarios(`== Test\n${text.replace(/^ +/gm, '')}`, 'test');
  const results = await playScenario(scenario, { plugins: [innodb(), myisam()], variables });
  for (const { step, error } of results) if (step.who === 'setup') expect(error).toBeUndefined();
  return results.filter(({ step }) => step.who !== 'setup').map(({ lines }) => lines.join('\n'));
}

const BULK = "select if(n = 2, get_lock('gate', 60), 0) from source";
const SIMPLE = "values (0), (get_lock('gate', 60))";

test.each([
  [0, SIMPLE, 'waits'],
  [0, BULK, 'waits'],
  [1, SIMPLE, 'ok 1, id 3'],
  [1, BULK, 'waits'],
  [2, BULK, 'ok 1, id 2'],
])('with innodb_autoinc_lock_mode %i, an insert beside one that has %s: %s', async (mode, rows, outcome) => {
  const lines = await play(
    `setup> create table t (id int auto_increment primary key, v int)
    setup> create table source (n int primary key)
    setup> insert into source values (1), (2)
    setup> do get_lock('gate', 0)
    A> insert into t (v) ${rows}
    B> insert into t (v) values (0)
    C> select count(*) from performance_schema.data_locks where lock_mode = 'AUTO_INC'`,
    { innodb_autoinc_lock_mode: mode },
  );
  expect(lines).toEqual(['waits', outcome, `[count(*)]\n${outcome === 'waits' ? 2 : 0}`]);
});

test.each([
  ['do 0', 'ok 1'],
  ['delete from t where id = 1', 'waits'],
  ["set global concurrent_insert = 'never'", 'waits'],
])('after %s, an insert beside a reader of a MyISAM table: %s', async (preparation, outcome) => {
  const lines = await play(`setup> create table t (id int) engine = MyISAM
    setup> insert into t values (1), (2)
    setup> ${preparation}
    setup> do get_lock('gate', 0)
    A> select get_lock('gate', 60) from t
    B> insert into t values (3)`);
  expect(lines).toEqual(['waits', outcome]);
});

test.each([
  [0, 'waits'],
  [1, '[id]\n1'],
])('with low_priority_updates %i, a reader behind a writer that waits', async (yields, outcome) => {
  const lines = await play(`setup> create table t (id int) engine = MyISAM
    setup> insert into t values (1)
    setup> do get_lock('gate', 0)
    A> select get_lock('gate', 60) from t
    B> set low_priority_updates = ${yields}
    B> update t set id = 2
    C> select id from t`);
  expect(lines.slice(2)).toEqual(['waits', outcome]);
});

const CROSSING = `setup> create table t (id int primary key)
  setup> insert into t values (1), (2)
  A> begin
  B> begin
  A> delete from t where id = 1
  B> delete from t where id = 2
  A> delete from t where id = 2
  B> delete from t where id = 1`;

test('the latest deadlock is in the status, with both statements', async () => {
  const status = (await play(`${CROSSING}\nC> show engine innodb status`)).at(-1);
  expect(status).toMatch(/LATEST DETECTED DEADLOCK.*WE ROLL BACK TRANSACTION/s);
  expect(status).toMatch(/where id = 1.*where id = 2|where id = 2.*where id = 1/s);
});

test('without detection, a deadlock lasts until one side is killed', async () => {
  const kill = `C> select concat('kill ', id) into @kill from information_schema.processlist where info like 'delete% = 1'
    C> prepare ending from @kill
    C> execute ending`;
  const lines = await play(`${CROSSING}\n${kill}`, { innodb_deadlock_detect: false });
  expect([lines[5], lines.at(-1)]).toEqual(['waits', 'ok\nA resumes: ok 1\nB resumes: connection lost']);
});

test('a transaction gets an id when it first writes, and its locks name their partition', async () => {
  const hasId = 'B> select trx_id < 1 << 48 as own from information_schema.innodb_trx';
  const lines = await play(`setup> create table t (id int primary key) partition by hash (id) partitions 2
    A> begin
    A> select * from t where id = 1 for update
    ${hasId}
    A> insert into t values (1)
    ${hasId}
    B> select distinct object_name, partition_name from performance_schema.data_locks`);
  expect([lines[2], lines[4], lines[5]]).toEqual(['[own]\n0', '[own]\n1', '[object_name | partition_name]\nt | p1']);
});

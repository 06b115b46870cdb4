import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { compare } from 'handlerton';
import { expect, test } from 'vitest';
import { arrays } from '../../../examples/array-engine/engine.js';
import { scratchFolder } from '../../sql/test/clients/fixture.ts';
import { comparisonPage } from '../src/command/compare/page.ts';
import { comparisonText } from '../src/command/compare/text.ts';

const BIN = fileURLToPath(new URL('../bin/handlerton.js', import.meta.url));
const BOOKING = readFileSync(new URL('../../../examples/gap-deadlock.scenario', import.meta.url), 'utf8');

const stepsOf = async (text, options) => (await compare(text, options)).scenarios[0].steps;
const linesOf = (step) => step.outcomes.map(({ lines }) => lines.join(', '));
const run = (args, cwd) => spawnSync(process.execPath, [BIN, 'compare', ...args], { cwd, encoding: 'utf8' });

test('the tour shows each way in which the engines differ', async () => {
  const { variants, capabilities, scenarios } = await compare();
  const [rollback, order, rowLocks, tableLocks, count, restart] = scenarios;
  expect(variants.map(({ label }) => label)).toEqual(['InnoDB', 'MyISAM', 'MEMORY']);
  expect(capabilities).toContainEqual({ name: 'Primary key', values: ['clustered', 'ordered', 'hash'] });
  expect(rollback.steps.map(({ differences }) => differences).slice(-3)).toEqual([[], ['warnings'], ['result']]);
  expect(order.steps.at(-1).differences).toEqual(['order']);
  expect(rowLocks.steps.at(-2).outcomes.map(({ wait }) => wait?.blockers)).toEqual([['A'], undefined, undefined]);
  expect(tableLocks.steps.at(-2).outcomes.map(({ endedAt }) => endedAt)).toEqual([5, 6, 6]);
  expect(count.steps.at(-1).outcomes.map(({ handlerCalls }) => Object.keys(handlerCalls).length)).toEqual([1, 0, 0]);
  expect(restart.steps.at(-1).outcomes.map(({ lines }) => lines.length - 1)).toEqual([1, 2, 0]);
  const [innodb, myisam, memory] = count.totals.map(({ diskBytes }) => diskBytes);
  expect([innodb > myisam, myisam > 4000, memory]).toEqual([true, true, 0]);
});

test('isolation levels part at a deadlock, and the gap that causes it is told', async () => {
  const steps = await stepsOf(BOOKING, { isolation: ['REPEATABLE READ', 'read-committed'] });
  expect(linesOf(steps[7])).toEqual(['error 1213', 'error 1062']);
  const [page] = steps[6].outcomes[0].locks;
  expect(page.records.map(({ key }) => key)).toEqual(['10', '20', '30', null]);
  expect(page.records[1].locks).toEqual([
    { who: 'A', mode: 'X,GAP', waiting: false },
    { who: 'A', mode: 'X,GAP,INSERT_INTENTION', waiting: true },
    { who: 'B', mode: 'X,GAP', waiting: false },
  ]);
});

test('a step of a connection that waits is sent once it is free, or never', async () => {
  const text = `== Waiting
setup> create table t (id int primary key)
A> begin
A> insert into t values (1)
B> delete from t
B> select * from t
probe> delete from t
A> commit
A> lock tables t write
C> select 1 from t
C> select 2`;
  const outcomes = (await stepsOf(text, { engines: ['InnoDB'] })).map(({ outcomes: [only] }) => only);
  const spans = outcomes.slice(3).map(({ startedAt, endedAt }) => `${startedAt} to ${endedAt}`);
  expect(spans).toEqual(['4 to 7', '7 to 7', '6 to null', '7 to 7', '8 to 8', '9 to null', 'null to null']);
});

test('each join algorithm is used, and gives the same rows', async () => {
  const script = `create table a (id int primary key, b int); create table b (id int primary key, v int);
    insert into a values (1, 2), (2, 1); insert into b values (1, 5), (2, 6);
    select a.id, v from a straight_join b on b.id = a.b order by v`;
  const step = (await stepsOf(script, { join: ['nlj', 'bnl', 'bka', 'hash'] })).at(-1);
  const plans = step.outcomes.map(({ plan }) => plan.join('\n'));
  for (const [place, name] of [/> nested loop/i, /block/i, /batched/i, /hash/i].entries()) {
    expect(plans[place]).toMatch(name);
  }
  expect(step.differences).toEqual([]);
});

test('the engine that a table names gives way to the variant, unless it is to stay as written', async () => {
  const script = `create table engine (engine varchar(20) default 'engine=x') ENGINE = InnoDB;
    select engine from information_schema.tables where table_schema = 'test'`;
  const engines = ['MyISAM', 'heap'];
  expect(linesOf((await stepsOf(script, { engines }))[1]).join()).toMatch(/MyISAM.*MEMORY/);
  expect(linesOf((await stepsOf(script, { engines, asWritten: true }))[1]).join()).toMatch(/InnoDB.*InnoDB/);
});

test("looking at plans leaves a connection's state alone, and a script goes on after an error", async () => {
  const script = `create table t (id int); insert into t values (1), (2); select row_count() from t limit 1;
    select nothing;
    delimiter //
    select 1; //`;
  const steps = await stepsOf(script, { engines: ['InnoDB'] });
  expect(steps.slice(2).flatMap(linesOf)).toEqual(['[row_count()], 2', 'error 1054', '[1], 1']);
});

test("a plugin's engine is compared with the others", async () => {
  const options = { plugins: [arrays({ t: [{ id: 7 }] })] };
  const steps = await stepsOf('create table t (id int); insert into t values (1); select * from t', options);
  expect(linesOf(steps[2])).toEqual(['[id], 1', '[id], 1', '[id], 1', '[id], 7']);
  const { capabilities } = await compare(undefined, { ...options, engines: ['array'] });
  expect(capabilities).toContainEqual({ name: 'Transactions', values: ['no'] });
});

test("a user's text stays text on the page and in the terminal", async () => {
  const text = `== <script>alert(1)</script>
setup> create table \`<b>\` (id varchar(40) primary key)
A> begin
A> insert into \`<b>\` values ('"><img src=x>'), ('\x1b[2J')
A> select * from \`<b>\` for update
A> select \`<u>\``;
  const comparison = await compare(text);
  const page = comparisonPage(comparison);
  expect(page).toContain('&#60;b&#62;, index PRIMARY');
  expect(page).not.toMatch(/<script|<img|<u>|<b>/);
  expect(comparisonText(comparison, 100)).not.toContain('\x1b');
});

test('a long result is shown where the variants first part', async () => {
  const ids = Array.from({ length: 60 }, (_, place) => `(${place === 40 ? 99 : place})`);
  const script = `create table t (id int primary key, v int); insert into t (id) values ${ids}; select * from t`;
  const text = comparisonText(await compare(script, { engines: ['InnoDB', 'MyISAM'] }), 100);
  expect(text).toMatch(/41 \| NULL +│ 99 \| NULL/);
});

test.each([
  ['select 1', { engines: ['Aria'] }, "There is no 'Aria'. The choices for engines are InnoDB, MyISAM, MEMORY"],
  ['select 1', { join: [] }, 'nlj, bnl, bka, hash'],
  ['select 1', { engine: 'InnoDB' }, 'There is no option engine'],
  ['-- nothing', { file: 'a.sql' }, 'a.sql has no statements'],
  ['== Title\nA select 1', { file: 'a' }, 'a:2: expected a statement'],
])('%j with %j is refused', async (text, options, message) => {
  await expect(compare(text, options)).rejects.toThrow(message);
});

test('the command prints JSON, writes a page, and names a file that is missing', () => {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'a.scenario'), BOOKING);
  const { status, stdout } = run(['a.scenario', '--engines=InnoDB,MyISAM', '--json', '--html=a.html'], folder);
  expect([status, JSON.parse(stdout).scenarios[0].steps[7].differences]).toEqual([0, ['result']]);
  expect(readFileSync(join(folder, 'a.html'), 'utf8')).toContain('seats, index PRIMARY');
  expect(run(['b.sql'], folder)).toMatchObject({ status: 1, stderr: expect.stringContaining("Cannot read 'b.sql'") });
});

import { SETTINGS } from '@handlerton/core';
import { describe, expect, test } from 'vitest';
import { checkedValue } from '../../src/variables/checking.ts';
import { BUILT_IN_VARIABLES } from '../../src/variables/families/index.ts';
import { isSwitchedOn } from '../../src/variables/optimizer-switch.ts';
import { recordingEngine, startServer } from './fixture.ts';

const poolSize = { name: 'pool_size', scope: 'global', type: 'integer', default: 1, min: 1, max: 2 ** 40 };
const plugins = [{ name: 'pool', variables: [{ ...poolSize, description: 'Bytes.' }] }];

test('every variable has a name of its own, and accepts its own default', () => {
  const names = BUILT_IN_VARIABLES.flatMap(({ name, aliases = [] }) => [name, ...aliases]);
  expect(new Set(names).size).toBe(names.length);
  for (const variable of BUILT_IN_VARIABLES) {
    const offered = ['boolean', 'integer'].includes(variable.type) ? BigInt(variable.default) : variable.default;
    expect(checkedValue(variable, offered, null, expect.unreachable), variable.name).toBe(variable.default);
  }
});

describe('start-up options', () => {
  test.each([
    [{ 'pool-size': '8M' }, 'pool_size', 8 * 2 ** 20],
    [{ POOL_SIZE: '2g' }, 'pool_size', 2 ** 31],
    [{ 'loose-pool-size': 5, 'loose-unheard-of': 1 }, 'pool_size', 5],
    [{ 'skip-autocommit': true }, 'autocommit', false],
    [{ autocommit: '0' }, 'autocommit', false],
    [{ tx_isolation: 'read-committed' }, 'transaction_isolation', 'READ-COMMITTED'],
    [{ 'character-set-server': 'latin1' }, 'collation_server', 'latin1_swedish_ci'],
    [{ 'default-time-zone': '-3:00' }, 'time_zone', '-03:00'],
    [{ 'long-query-time': '0.5' }, 'long_query_time', 0.5],
    [{ 'default-storage-engine': 'second' }, 'default_storage_engine', 'Second'],
    [{}, 'default_storage_engine', 'First'],
  ])('%j sets %s', async (variables, name, value) => {
    const engines = [recordingEngine('First'), recordingEngine('Second')];
    const { server } = await startServer({ engines, plugins, variables });
    expect(server.variable(name)).toBe(value);
  });

  test.each([
    [{ 'pool-sise': 1 }, /Unknown system variable 'pool-sise'/],
    [{ pool_size: 'plenty' }, /'pool_size' cannot be set to 'plenty'/],
    [{ default_storage_engine: 'Granite' }, /Granite/],
    [{ time_zone: 'Mars/Olympus' }, /Mars\/Olympus/],
    [{ lower_case_table_names: 1 }, /Not supported: lower_case_table_names = 1/],
  ])('%j is refused', async (variables, message) => {
    await expect(startServer({ plugins, variables })).rejects.toThrow(message);
  });

  test('a number out of range is moved into it, and logged', async () => {
    const { server, logged } = await startServer({ plugins, variables: { pool_size: 0 } });
    expect(server.variable('pool_size')).toBe(1);
    expect(logged).toEqual([expect.stringContaining('pool_size')]);
  });
});

test('optimizer_switch keeps the flags that a change leaves out', async () => {
  const run = (await startServer()).connect();
  const flags = () =>
    ['mrr', 'semijoin'].map((flag) => isSwitchedOn(run.connection.session.variable('optimizer_switch'), flag));
  await run("set optimizer_switch = 'mrr=off'; set optimizer_switch = 'semijoin=off'");
  expect(flags()).toEqual([false, false]);
  await run("set optimizer_switch = 'default,mrr=off'");
  expect(flags()).toEqual([false, true]);
});

test('only a change that binding could see outdates plans', async () => {
  const run = (await startServer()).connect();
  const { session } = run.connection;
  const before = session.planVersion;
  await run(
    'set autocommit = 0, sql_mode = @@sql_mode; set session transaction isolation level serializable; use test',
  );
  expect(session.planVersion).toBe(before);
  await run('set div_precision_increment = 9');
  expect(session.planVersion).toBeGreaterThan(before);
});

test('a plugin hears of SET GLOBAL', async () => {
  const heard = [];
  const start = (services) => services.get(SETTINGS).watch('pool_size', (value) => heard.push(value)) ?? {};
  const run = (await startServer({ plugins: [{ ...plugins[0], start }] })).connect();
  await run('set global pool_size = 4096');
  expect(heard).toEqual([4096]);
  expect(await run("show global variables like 'POOL%'")).toEqual([['pool_size', '4096']]);
});

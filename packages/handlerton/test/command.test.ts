// These run the built command.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import { driverOf, firstValue, scratchFolder } from '../../sql/test/clients/fixture.ts';

const BIN = fileURLToPath(new URL('../bin/handlerton.js', import.meta.url));

function start(args, cwd = undefined) {
  const child = spawn(process.execPath, [BIN, ...args], { cwd });
  onTestFinished(() => void child.kill('SIGKILL'));
  return child;
}

async function run(args, { input = '', files = {} } = {}) {
  const folder = scratchFolder();
  for (const [name, contents] of Object.entries(files)) writeFileSync(join(folder, name), contents);
  const child = start(args, folder);
  child.stdin.on('error', () => {}).end(input);
  const [stdout, stderr, [status]] = await Promise.all([text(child.stdout), text(child.stderr), once(child, 'exit')]);
  return { status, stdout, stderr };
}

async function serve(args) {
  const child = start(['serve', '--port=0', ...args]);
  const [ready] = await once(child.stderr, 'data');
  return { child, port: Number(/ready for connections on 127\.0\.0\.1:(\d+)/.exec(ready)[1]) };
}

test('files and standard input run before -e, on one connection', async () => {
  const files = { 'a.sql': 'create database d; use d; create table t (v text)' };
  const input = "insert into t values ('a\\tb'), (null)";
  const outcome = await run(['-e', "select v, x'00ff' as b from t", 'a.sql', '-'], { files, input });
  expect(outcome).toEqual({ status: 0, stdout: 'v\tb\na\\tb\t0x00FF\nNULL\t0x00FF\n', stderr: '' });
});

test('options come from a file, then flags, and a plugin from a module', async () => {
  const files = {
    'my.cnf': '[client]\nuser=x\n[mysqld]\nsort_buffer_size = 1M\nmax-connections=7\nskip-autocommit\n',
    'plugin.mjs': "export default { name: 'greeter', start: () => ({ status: () => ({ Greeting: 'hello' }) }) };",
  };
  const input = "select @@sort_buffer_size a, @@max_connections b, @@autocommit c; show status like 'Greeting'";
  const { stdout } = await run(['--max-connections=9', '--defaults-file=my.cnf', '--plugin=./plugin.mjs'], {
    files,
    input,
  });
  expect(stdout).toBe('a\tb\tc\n1048576\t9\t0\nVariable_name\tValue\nGreeting\thello\n');
});

test('tables are aligned by the width of their characters, and \\G gives a line to each column', async () => {
  const { stdout } = await run([
    '-t',
    '-e',
    "select '漢字' as s, 5 as n union select 'é\\na', 100; select 1 as a, 2 as 名\\G",
  ]);
  expect(stdout.split('\n')).toEqual([
    '+------+-----+',
    '| s    | n   |',
    '+------+-----+',
    '| 漢字 |   5 |',
    '| é    | 100 |',
    '| a    |     |',
    '+------+-----+',
    '*************************** 1. row ***************************',
    ' a: 1',
    '名: 2',
    '',
  ]);
});

test.each([
  [['a.sql'], "ERROR 1146 (42S02) at line 3 in a.sql: Table 'test.t' doesn't exist"],
  [['gone.sql'], "handlerton: Cannot read 'gone.sql': there is no such file or directory"],
  [['--no-such=1'], 'no-such'],
  [['--datadir=a.sql'], 'a.sql'],
  [['serve', '--port=65536'], "handlerton: --port must be from 0 to 65535, not '65536'"],
])('%j fails with one line and status 1', async (args, message) => {
  const { status, stdout, stderr } = await run(args, { files: { 'a.sql': 'do 1;\n\nselect * from t;\nselect 2' } });
  expect([status, stdout, stderr.split('\n')]).toEqual([1, '', [expect.stringContaining(message), '']]);
});

test('a reader that leaves early ends the command with one line', async () => {
  const numbers = 'with recursive n (i) as (select 1 union all select i + 1 from n where i < 999)';
  const child = start(['-e', `${numbers} select * from n a, n b`]);
  child.stdout.once('data', () => child.stdout.destroy());
  expect(await text(child.stderr)).toBe('handlerton: Cannot write to standard output: its reader has closed it\n');
});

test('a server keeps its datadir and its port to itself, and its commits through a kill', async () => {
  const datadir = `--datadir=${scratchFolder()}`;
  const first = await serve([datadir, '-e', 'create table t (a int)']);
  const client = await driverOf(undefined, { port: first.port, multipleStatements: true });
  await client.query('insert into t values (1); begin; insert into t values (2)');
  expect(await firstValue(client, 'select count(*) from information_schema.processlist')).toBe(1);
  const refusal = { status: 1, stderr: expect.stringMatching(/^.* in use.*\n$/) };
  expect(await run([datadir, '-e', 'drop table t'])).toMatchObject(refusal);
  expect(await run(['serve', `--port=${first.port}`])).toMatchObject(refusal);
  first.child.kill('SIGKILL');
  await once(first.child, 'exit');

  const second = await serve([datadir]);
  expect(await firstValue(await driverOf(undefined, { port: second.port }), 'select sum(a) from t')).toBe('1');
  second.child.kill('SIGTERM');
  expect(await once(second.child, 'exit')).toEqual([0, null]);
});

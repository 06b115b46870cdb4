// Writes the datadir of a new format version, as a crash leaves it. Usage, after a build: node write-datadir.js version-N
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { open } from '../../packages/handlerton/dist/index.js';

const [name, folder] = process.argv.slice(2);

if (folder) {
  const variables = { keyring_file_data: join(folder, 'keyring'), innodb_redo_log_capacity: '8M' };
  const db = await open({ datadir: join(folder, 'data'), variables });
  const statements = readFileSync(new URL(`${name}.sql`, import.meta.url), 'utf8')
    .trimEnd()
    .split('\n');
  await db.exec(statements.slice(0, -1).join('\n'));
  // The last commit takes this transaction's redo to the disk too, so recovery has it to roll back.
  await (await db.connect()).exec('begin; delete from numbers where id between 100 and 200');
  await db.exec(statements.at(-1));
  process.kill(process.pid, 'SIGKILL');
}

const scratch = mkdtempSync(join(tmpdir(), 'handlerton-format-'));
const { signal } = spawnSync(process.execPath, [import.meta.filename, name, scratch], { stdio: 'inherit' });
if (signal !== 'SIGKILL') throw new Error('The datadir was not written');
const archive = join(import.meta.dirname, `${name}.tar.gz`);
execFileSync('tar', [
  'czf',
  archive,
  '--owner=0',
  '--group=0',
  '--numeric-owner',
  '--exclude=.lock-*',
  '-C',
  scratch,
  'data',
  'keyring',
]);
rmSync(scratch, { recursive: true });

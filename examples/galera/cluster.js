// A Galera cluster on loopback, in a temporary folder. It needs Debian's mariadb-server.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chownSync, existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import mysql from 'mysql2/promise';

const SERVER = '/usr/sbin/mariadbd';
const PROVIDER = '/usr/lib/galera/libgalera_smm.so';
const START_MILLISECONDS = 120_000;
const SMALL = ['--innodb-buffer-pool-size=32M', '--innodb-log-file-size=8M'];

/** Gives the nodes, each with `host`, `query(sql)` and `kill()`, and `stop()` for them all. */
export async function startCluster(size) {
  if (![SERVER, PROVIDER].every(existsSync)) throw new Error('This needs: sudo apt-get install mariadb-server');
  const folder = mkdtempSync(join(tmpdir(), 'handlerton-galera-'));
  const children = [];
  const stop = () => {
    for (const child of children) child.kill('SIGKILL');
    rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  };
  process.once('exit', stop);
  for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => process.exit(1));

  const owner = process.getuid() === 0 ? { uid: idOfMysql('-u'), gid: idOfMysql('-g') } : {};
  if (owner.uid) chownSync(folder, owner.uid, owner.gid);
  const options = { ...owner, cwd: folder, stdio: 'ignore' };
  const setUp = ['--no-defaults', `--datadir=${folder}/node0`, '--auth-root-authentication-method=normal'];
  execFileSync('mariadb-install-db', [...setUp, '--skip-test-db', ...SMALL], options);

  const ports = await freePorts(4 * size);
  const nodes = [];
  for (let n = 0; n < size; n++) {
    const datadir = join(folder, `node${n}`);
    // The first starts the cluster, and sends its data to each that joins.
    if (n > 0) execFileSync('mkdir', [datadir], options);
    const flags = flagsOf(datadir, ports.slice(4 * n), n === 0 ? '' : `127.0.0.1:${ports[1]}`);
    children.push(spawn(SERVER, ['--no-defaults', ...flags, ...SMALL], options));
    nodes.push(await whenSynced(children[n], ports[4 * n], `${datadir}.log`));
  }
  return { nodes, stop };
}

function flagsOf(datadir, [port, group, transfer, snapshot], peer) {
  const provider = `gmcast.listen_addr=tcp://127.0.0.1:${group};ist.recv_addr=127.0.0.1:${transfer};gcache.size=8M`;
  const flags = {
    datadir,
    port,
    'bind-address': '127.0.0.1',
    socket: `${datadir}.socket`,
    'log-error': `${datadir}.log`,
    'binlog-format': 'ROW',
    'innodb-autoinc-lock-mode': 2,
    'wsrep-on': 'ON',
    'wsrep-provider': PROVIDER,
    'wsrep-provider-options': provider,
    'wsrep-node-address': `127.0.0.1:${group}`,
    'wsrep-cluster-address': `gcomm://${peer}`,
    'wsrep-sst-receive-address': `127.0.0.1:${snapshot}`,
  };
  return Object.entries(flags).map(([name, value]) => `--${name}=${value}`);
}

async function whenSynced(child, port, log) {
  const query = async (sql) => {
    const client = await mysql.createConnection({ host: '127.0.0.1', port, user: 'root', multipleStatements: true });
    return client
      .query(sql)
      .then(([rows]) => rows)
      .finally(() => client.end());
  };
  const kill = () => child.kill('SIGKILL') && once(child, 'exit');
  for (const end = Date.now() + START_MILLISECONDS; child.exitCode === null && Date.now() < end; await sleep(100)) {
    const [state] = await query("show status like 'wsrep_local_state_comment'").catch(() => []);
    if (state?.Value === 'Synced') return { host: `127.0.0.1:${port}`, query, kill };
  }
  throw new Error(`A node did not start:\n${readFileSync(log, 'utf8').slice(-2000)}`);
}

/** The nodes do not run as root. */
function idOfMysql(flag) {
  return Number(execFileSync('id', [flag, 'mysql'], { encoding: 'utf8' }));
}

async function freePorts(count) {
  const listeners = Array.from({ length: count }, () => createServer().listen(0, '127.0.0.1'));
  await Promise.all(listeners.map((listener) => once(listener, 'listening')));
  const ports = listeners.map((listener) => listener.address().port);
  await Promise.all(listeners.map((listener) => once(listener.close(), 'close')));
  return ports;
}

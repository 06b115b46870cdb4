/**
 * One user for a directory. Node has no file locks, so the lock is a listening socket: the system takes it away when its
 * process dies, however that happens, and no process id has to be trusted.
 *
 * A contender puts a socket of its own in the directory, and then knocks at all the others there. If none answers, the
 * directory is its own. Of two contenders, the later to put its socket down finds the other's, so both cannot win. Both
 * can lose, and then they try again after a random pause. A socket gets its lasting name only once it listens, so one
 * that does not answer is dead for good. The sockets are files, so this holds between containers that share a volume.
 *
 * Windows has no such files, nor do some mounted file systems. There the lock is a name outside the directory, which
 * the system gives to one listener at a time.
 */
import { readdirSync, renameSync, rmSync, statSync, symlinkSync } from 'node:fs';
import { connect, createServer, type ListenOptions, type Server } from 'node:net';
import { join } from 'node:path';
import { directoryInUse } from '../../errors/file-errors.ts';
import { systemCodeOf, translated } from './system-calls.ts';

/** The names in a data directory that start with this belong to the lock. */
export const LOCK_PREFIX = '.lock-';
const UNPUBLISHED = '~';
/** A socket's address holds 104 bytes on macOS, and a longer one is silently cut. This leaves room for the name. */
const LONGEST_FOLDER_BYTES = 72;
const ATTEMPTS = 6;
const LONGEST_PAUSE_MILLISECONDS = 40;
const NO_SOCKETS_HERE = ['EPERM', 'ENOTSUP', 'EOPNOTSUPP', 'ENOSYS', 'EINVAL'];

export type Unlock = () => Promise<void>;

/** The sockets of this process. A dead one does no harm, but tools that copy a directory stumble over it. */
const ownSockets = new Set<string>();

function removeOwnSockets(): void {
  for (const path of ownSockets) rmSync(path, { force: true });
}

export async function lockDirectory(directory: string): Promise<Unlock> {
  try {
    if (process.platform === 'win32') return await lockByName(directory, '\\\\.\\pipe\\');
    return await withShortPath(directory, (shortPath) => lockBySocketFile(directory, shortPath)).catch((error) => {
      if (process.platform === 'linux' && NO_SOCKETS_HERE.includes(systemCodeOf(error)))
        return lockByName(directory, '\0');
      throw error;
    });
  } catch (error) {
    throw translated(error, 'lock', directory);
  }
}

async function lockByName(directory: string, namespace: string): Promise<Unlock> {
  const { dev, ino } = statSync(directory, { bigint: true });
  const server = await listen({ path: `${namespace}handlerton-${dev}-${ino}` }).catch((error) => {
    throw systemCodeOf(error) === 'EADDRINUSE' ? directoryInUse(directory, 'another open database') : error;
  });
  return () => stop(server);
}

async function lockBySocketFile(directory: string, shortPath: string): Promise<Unlock> {
  for (let attempt = 1; ; attempt++) {
    const own = `${LOCK_PREFIX}${process.pid}-${randomName()}`;
    const unlock = await publish(directory, shortPath, own);
    const rival = await findRival(directory, shortPath, own).catch(async (error) => {
      await unlock();
      throw error;
    });
    if (rival === undefined) return unlock;
    await unlock();
    if (attempt === ATTEMPTS) throw directoryInUse(directory, holderOf(rival));
    await new Promise((resolve) => setTimeout(resolve, Math.random() * LONGEST_PAUSE_MILLISECONDS));
  }
}

async function publish(directory: string, shortPath: string, name: string): Promise<Unlock> {
  const path = join(directory, name);
  const server = await listen({ path: join(shortPath, name + UNPUBLISHED), writableAll: true });
  try {
    renameSync(path + UNPUBLISHED, path);
  } catch (error) {
    await stop(server);
    throw error;
  }
  if (ownSockets.size === 0) process.on('exit', removeOwnSockets);
  ownSockets.add(path);
  return async () => {
    ownSockets.delete(path);
    if (ownSockets.size === 0) process.off('exit', removeOwnSockets);
    await stop(server);
    rmSync(path, { force: true });
  };
}

/** The name of another socket that answers. Dead ones are cleared away. */
async function findRival(directory: string, shortPath: string, own: string): Promise<string | undefined> {
  for (const name of readdirSync(directory)) {
    if (!name.startsWith(LOCK_PREFIX) || name.endsWith(UNPUBLISHED) || name === own) continue;
    if (await answers(join(shortPath, name))) return name;
    rmSync(join(directory, name), { force: true });
  }
  return undefined;
}

/** When in doubt, as with a listener that is too busy to be reached, the answer is yes. */
function answers(path: string): Promise<boolean> {
  return new Promise((resolve) => {
    const socket = connect(path, () => {
      socket.destroy();
      resolve(true);
    });
    socket.on('error', (error) => resolve(!['ECONNREFUSED', 'ENOENT', 'ENOTSOCK'].includes(systemCodeOf(error))));
  });
}

/** Gives `use` a path to the directory that fits in a socket's address: if need be, a link that lasts while it runs. */
async function withShortPath<T>(directory: string, use: (shortPath: string) => Promise<T>): Promise<T> {
  if (Buffer.byteLength(directory) <= LONGEST_FOLDER_BYTES) return use(directory);
  const link = `/tmp/handlerton-${randomName()}`;
  symlinkSync(directory, link);
  try {
    return await use(link);
  } finally {
    rmSync(link, { force: true });
  }
}

function listen(options: ListenOptions): Promise<Server> {
  return new Promise((resolve, reject) => {
    const server = createServer((socket) => socket.destroy()).unref();
    server.on('error', reject);
    // Without `exclusive`, the workers of a cluster would share one listener.
    server.listen({ ...options, exclusive: true }, () => resolve(server));
  });
}

function stop(server: Server): Promise<void> {
  return new Promise((resolve) => server.close(() => resolve()));
}

function holderOf(socketName: string): string {
  const id = Number.parseInt(socketName.slice(LOCK_PREFIX.length), 10);
  return id === process.pid ? 'another database in this process' : `another process (${id})`;
}

function randomName(): string {
  return Math.random().toString(36).slice(2, 12);
}

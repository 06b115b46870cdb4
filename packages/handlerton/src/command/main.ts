import { readFileSync } from 'node:fs';
import { constants } from 'node:os';
import type { Database } from '@handlerton/sql';
import { open } from '../open.ts';
import { describeFailure, explained } from './failure.ts';
import { type Invocation, parseInvocation, USAGE } from './invocation.ts';
import { Output } from './output/output.ts';
import { loadPlugin } from './plugins.ts';
import { runScripts } from './scripts.ts';
import { stopRequested } from './signals.ts';

/** A shell reports a process that a signal ended as this plus the signal's number. */
const SIGNALLED = 128;

/** Runs the `handlerton` command, and returns its exit status. */
export async function main(args: readonly string[]): Promise<number> {
  const output = new Output(process.stdout);
  process.stderr.on('error', () => {});
  try {
    const status = await perform(await parseInvocation(args), output);
    await output.finish();
    return status;
  } catch (error) {
    output.flush();
    process.stderr.write(`${describeFailure(output.failure ?? error)}\n`);
    return 1;
  }
}

async function perform(invocation: Invocation, output: Output): Promise<number> {
  if (invocation.action === 'help' || invocation.action === 'version') {
    output.write(invocation.action === 'help' ? USAGE : `handlerton ${packageVersion()}\n`);
    return 0;
  }
  if (invocation.action === 'inspect') {
    const { inspect } = await import('./inspect.ts');
    await inspect(invocation, output);
    return 0;
  }
  if (invocation.action === 'compare') {
    const { compareCommand } = await import('./compare/command.ts');
    await compareCommand(invocation, output);
    return 0;
  }
  const stop = stopRequested();
  const database = await openDatabase(invocation);
  try {
    const work =
      invocation.action === 'serve' ? serve(database, invocation, output) : run(database, invocation, output);
    const signal = await Promise.race([work, stop]);
    if (signal && invocation.action === 'run') process.stdin.destroy();
    return signal && invocation.action === 'run' ? SIGNALLED + constants.signals[signal] : 0;
  } finally {
    await database.close();
  }
}

async function openDatabase({ datadir, variables, plugins }: Invocation): Promise<Database> {
  const loaded = await Promise.all(plugins.map(loadPlugin));
  try {
    return await open({ datadir, variables, plugins: loaded });
  } catch (error) {
    throw explained(error, `use the datadir '${datadir}'`);
  }
}

async function run(database: Database, invocation: Invocation, output: Output): Promise<void> {
  const { files, scripts } = invocation;
  if (files.length + scripts.length > 0) return runScripts(database, invocation, output);
  if (!process.stdin.isTTY) return runScripts(database, { ...invocation, files: ['-'] }, output);
  const { runShell } = await import('./shell.ts');
  return runShell(database, invocation, output);
}

/** Never returns: only a signal ends a server. */
async function serve(database: Database, invocation: Invocation, output: Output): Promise<void> {
  const { files, scripts, datadir, socket, networking } = invocation;
  if (!networking && !socket) throw new Error('--skip-networking needs --socket');
  if (files.length + scripts.length > 0) await runScripts(database, invocation, output);
  output.flush();
  const endpoints: string[] = [];
  if (networking) {
    const { host, port } = await database.listen({ host: invocation.host }).catch((error) => {
      throw explained(error, `listen on ${error.address ?? invocation.host}:${error.port ?? 0}`);
    });
    endpoints.push(`${host}:${port}`);
  }
  if (socket) {
    await database.listen({ socket }).catch((error) => Promise.reject(explained(error, `listen on '${socket}'`)));
    endpoints.push(socket);
  }
  const place = datadir === undefined ? 'in memory, and lost at the end' : `in ${datadir}`;
  process.stderr.write(`handlerton: ready for connections on ${endpoints.join(' and ')}. The data is ${place}.\n`);
  await new Promise(() => {});
}

function packageVersion(): string {
  return JSON.parse(readFileSync(new URL('../package.json', import.meta.resolve('handlerton')), 'utf8')).version;
}

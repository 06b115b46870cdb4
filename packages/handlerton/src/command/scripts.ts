import { statSync } from 'node:fs';
import type { Database } from '@handlerton/sql';
import { Console } from '@handlerton/sql/internal';
import { explained } from './failure.ts';
import type { Invocation } from './invocation.ts';
import type { Output } from './output/output.ts';
import { Printer, type Style } from './output/printer.ts';
import { Progress } from './output/progress.ts';
import { TAB_SEPARATED } from './output/tab-separated.ts';

const STANDARD_INPUT = '-';

/** Runs the files and then the scripts of `-e` on one connection, up to the first failure. */
export async function runScripts(database: Database, invocation: Invocation, output: Output): Promise<void> {
  const { files, scripts } = invocation;
  // Measuring them all first also finds a misspelt name before anything has been changed.
  const progress = new Progress(
    process.stderr,
    files.map(sizeOf).reduce((sum, size) => sum + size, 0),
  );
  const printer = new Printer(output, await styleOf(invocation), { summaries: false, progress });
  const console = new Console(database, printer, (bytes) => progress.advance(bytes));
  try {
    for (const file of files)
      await (file === STANDARD_INPUT ? console.run(standardInput(progress)) : console.runFile(file));
    for (const script of scripts) await console.run(script);
  } finally {
    progress.clear();
    await console.close();
  }
}

/** Tables need the widths of characters, which are loaded only then. */
export async function styleOf({ tables = process.stdout.isTTY }: Invocation): Promise<Style> {
  return tables ? (await import('./output/table.ts')).TABLE : TAB_SEPARATED;
}

async function* standardInput(progress: Progress): AsyncGenerator<Uint8Array> {
  try {
    for await (const chunk of process.stdin) {
      yield chunk;
      progress.advance(chunk.length);
    }
  } catch (error) {
    throw explained(error, 'read standard input');
  }
}

/** NaN for a pipe, whose size is not known. */
function sizeOf(file: string): number {
  if (file === STANDARD_INPUT) return Number.NaN;
  try {
    const status = statSync(file);
    return status.isFile() ? status.size : Number.NaN;
  } catch (error) {
    throw explained(error, `read '${file}'`);
  }
}

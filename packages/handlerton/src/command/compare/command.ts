import { readFile, writeFile } from 'node:fs/promises';
import { resolve } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { compare } from '../../compare.ts';
import { explained } from '../failure.ts';
import type { Invocation } from '../invocation.ts';
import type { Output } from '../output/output.ts';
import { loadPlugin } from '../plugins.ts';
import { comparisonPage } from './page.ts';
import { comparisonText } from './text.ts';

const PIPED_WIDTH = 120;

export async function compareCommand(invocation: Invocation, output: Output): Promise<void> {
  const { files, scripts, datadir } = invocation;
  const { engines, join, isolation, json, html, 'as-written': asWritten, ...variables } = invocation.variables;
  if (files.length + Math.min(1, scripts.length) > 1)
    throw new Error('compare takes one file, or -e. See handlerton --help');
  if (datadir !== undefined) throw new Error('compare works on new databases in memory, and takes no --datadir');
  if (typeof html === 'boolean' || html === '') throw new Error('--html needs a file, as in --html=comparison.html');
  if (typeof json === 'string') throw new Error('--json takes no value: it prints to standard output');
  if (typeof asWritten === 'string') throw new Error('--as-written takes no value');
  const file = files.at(0);
  if (html && file && resolve(html) === resolve(file)) throw new Error(`--html would overwrite '${file}'`);
  const options = {
    engines: listOf('engines', engines),
    join: listOf('join', join),
    isolation: listOf('isolation', isolation),
    asWritten,
    variables,
    file: file === '-' ? undefined : file,
    plugins: await Promise.all(invocation.plugins.map(loadPlugin)),
  };
  const comparison = await compare(scripts.length > 0 ? scripts.join('\n;\n') : await read(file), options);
  if (json) await output.write(`${JSON.stringify(comparison, undefined, 2)}\n`);
  else await output.write(comparisonText(comparison, process.stdout.columns || PIPED_WIDTH));
  if (html === undefined) return;
  await writeFile(html, comparisonPage(comparison)).catch((error) =>
    Promise.reject(explained(error, `write '${html}'`)),
  );
}

function listOf(option: string, value: string | boolean | undefined): string[] | undefined {
  if (typeof value === 'boolean' || value === '') throw new Error(`--${option} needs a list, as in --${option}=A,B`);
  return value?.split(',');
}

async function read(file: string | undefined): Promise<Uint8Array | undefined> {
  if (file === undefined) return undefined;
  const reading = file === '-' ? buffer(process.stdin) : readFile(file);
  return reading.catch((error) => Promise.reject(explained(error, `read '${file}'`)));
}

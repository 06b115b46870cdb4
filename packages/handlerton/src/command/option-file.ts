import { readFile } from 'node:fs/promises';
import { explained } from './failure.ts';

const GROUPS = ['mysqld', 'server', 'handlerton'];

/** The server's options in a file such as my.cnf, in order. One without a value has undefined. */
export async function readOptionFile(path: string): Promise<[string, string | undefined][]> {
  const bytes = await readFile(path).catch((error) => Promise.reject(explained(error, `read '${path}'`)));
  const text = new TextDecoder(bytes[0] === 0xff && bytes[1] === 0xfe ? 'utf-16le' : 'utf-8').decode(bytes);
  if (/^\s*!include/m.test(text)) throw new Error(`Cannot read '${path}': !include is not supported`);
  const { parse } = await import('ini');
  const sections = parse(text);
  const stray = Object.keys(sections).find((name) => typeof sections[name] !== 'object');
  if (stray) throw new Error(`Cannot read '${path}': ${stray} must come after a group, such as [mysqld]`);
  return GROUPS.flatMap((group) => Object.entries(sections[group] ?? {})).map(([name, value]) => [
    name,
    value === true ? undefined : String(value),
  ]);
}

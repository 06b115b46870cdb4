import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { type InspectedFile, inspectTablespace } from '@handlerton/innodb/internal';
import { logInspector } from '@handlerton/sql/internal';
import { explained } from './failure.ts';
import type { Invocation } from './invocation.ts';
import type { Output } from './output/output.ts';

/** Describes a file without opening its database, so a server may be running on it. */
export async function inspect({ files, variables }: Invocation, output: Output): Promise<void> {
  const { page, ...others } = variables;
  const [unknown] = Object.keys(others);
  if (files.length !== 1) throw new Error('inspect takes one file. See handlerton --help');
  if (unknown !== undefined) throw new Error(`inspect has no option --${unknown}. See handlerton --help`);
  if (page !== undefined && !/^\d+$/.test(String(page))) throw new Error('--page needs a number, as in --page=4');
  const [path] = files;
  const descriptor = reading(path, () => openSync(path, 'r'));
  const file: InspectedFile = {
    size: () => fstatSync(descriptor).size,
    read: (target, offset) => reading(path, () => readSync(descriptor, target, 0, target.length, offset)),
  };
  try {
    const events = (await logInspector()).inspectLog(file, path);
    if (events && page !== undefined) throw new Error('A binlog has no pages');
    for (const line of events ??
      inspectTablespace(file, path, { page: page === undefined ? undefined : Number(page) })) {
      await output.write(`${line}\n`);
    }
  } finally {
    closeSync(descriptor);
  }
}

function reading<T>(path: string, call: () => T): T {
  try {
    return call();
  } catch (error) {
    throw explained(error, `read '${path}'`);
  }
}

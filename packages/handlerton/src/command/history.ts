import { readFileSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';

export const HISTORY_SIZE = 1000;

/** Lines that may hold a secret are not written down. */
const SECRET = /identified|password/i;

const historyPath = (): string => process.env.HANDLERTON_HISTORY ?? join(homedir(), '.handlerton_history');

/** The lines of earlier shells, the latest first. */
export function loadHistory(): string[] {
  try {
    return readFileSync(historyPath(), 'utf8').split('\n').filter(Boolean).reverse();
  } catch {
    return [];
  }
}

export function saveHistory(lines: readonly string[]): void {
  const kept = lines.filter((line) => !SECRET.test(line)).reverse();
  try {
    writeFileSync(historyPath(), `${kept.join('\n')}\n`, { mode: 0o600 });
  } catch {
    // A shell is still of use where the home directory cannot be written to.
  }
}

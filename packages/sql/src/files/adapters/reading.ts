import { unreadableFile } from '../../errors/files.ts';

const CHUNK_BYTES = 64 * 1024;

const REASONS: Readonly<Record<string, string>> = {
  ENOENT: 'there is no such file or folder',
  EISDIR: 'it is a directory',
  EACCES: 'permission is denied',
};

export function reasonOf(error: unknown): string {
  const { code = '', message } = error as NodeJS.ErrnoException;
  return REASONS[code] ?? message;
}

/** A file's bytes, read as they are asked for. */
export async function* readChunks(path: string): AsyncGenerator<Uint8Array> {
  try {
    yield* process.getBuiltinModule('node:fs').createReadStream(path, { highWaterMark: CHUNK_BYTES });
  } catch (error) {
    throw unreadableFile(path, reasonOf(error));
  }
}

/** The file that `source` names: in the working directory, as for the `mysql` client, or else beside the script. */
export function sourcedPath(name: string, script: string | undefined): string {
  const { existsSync } = process.getBuiltinModule('node:fs');
  const { dirname, join } = process.getBuiltinModule('node:path');
  const beside = script === undefined ? name : join(dirname(script), name);
  return !existsSync(name) && existsSync(beside) ? beside : name;
}

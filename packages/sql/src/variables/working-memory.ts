import type { Session } from '@handlerton/core';

/** MySQL's default for `join_buffer_size` and `sort_buffer_size`. */
export const DEFAULT_BUFFER_BYTES: number = 256 * 1024;

/**
 * The bytes that a sort or a hash join may hold. A size that was set is kept to. The default suits a server with a
 * thread and a buffer for each of thousands of connections, so a buffer that is left at it may grow to `tmp_table_size`.
 */
export function workingMemory(session: Session, buffer: 'sort_buffer_size' | 'join_buffer_size'): number {
  const bytes = Number(session.variable(buffer));
  return bytes === DEFAULT_BUFFER_BYTES ? Math.max(bytes, Number(session.variable('tmp_table_size'))) : bytes;
}

/** The bytes that an internal temporary table may hold before it moves to disk. */
export function temporaryTableMemory(session: Session): number {
  return session.variable('big_tables') ? 0 : Number(session.variable('tmp_table_size'));
}

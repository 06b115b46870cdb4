/** The binlog and replication, as the layers below them see them. Neither is loaded until it is used. */
import type { Awaitable, Session, Task } from '@handlerton/core';
import type { MemoryVfs } from '@handlerton/core/parts';
import type { ReplicationCommand } from '../parser/syntax/index.ts';
import type { ChangeLog } from './change-log.ts';
import type { Completion, ResultSink } from './result.ts';

/** Each `Session` here is a `ServerSession`. */
export interface SharedLog {
  logFor(session: Session): ChangeLog;
  /** The server's files, for a fork. */
  copyFiles(): MemoryVfs;
  rotate(): Awaitable<void>;
  rotateMasterKey(): Awaitable<void>;
}

export interface Replication {
  run(command: ReplicationCommand, session: Session, sink: ResultSink): Task<Completion>;
  /** SOURCE_POS_WAIT. */
  waitForSource(session: Session, file: string, position: number, seconds: number): Promise<number | null>;
  /** Goes on with what the replica was doing when the server stopped. */
  resume(): Promise<void>;
  stop(): Promise<void>;
  status(): Record<string, string>;
}

/** Where a replica keeps what CHANGE REPLICATION SOURCE told it. */
export const SOURCE_FILE = 'replica.source';

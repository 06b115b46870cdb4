import type { Server } from '../connection/server.ts';
import { noBinlog } from '../errors/binlog.ts';
import type { Change, ChangeOptions } from './types.ts';

/** Notes where the binlog ends now, and loads the code that reads it only when the first change is asked for. */
export function changesOf({ binlog }: Server, { from, signal }: ChangeOptions): AsyncIterableIterator<Change> {
  if (!binlog) throw noBinlog();
  const start = from ?? `${binlog.series.end.file}:${binlog.series.end.position}`;
  const left = new AbortController();
  const ended = AbortSignal.any([left.signal, binlog.stopping, ...(signal ? [signal] : [])]);
  const stream = (async function* () {
    yield* (await import('./change-stream.ts')).streamChanges(binlog, start, ended);
  })();
  return {
    [Symbol.asyncIterator]() {
      return this;
    },
    next: () => stream.next(),
    // A generator would not return while it waits for a change.
    return() {
      left.abort();
      return stream.return();
    },
  };
}

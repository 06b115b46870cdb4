import type { RedoLog } from '../redo/redo-log.ts';
import type { Disk } from '../tablespace/disk.ts';
import { AdaptiveHash } from './adaptive-hash.ts';
import type { BufferPool } from './buffer-pool.ts';
import { ChangeBuffering } from './change-buffering.ts';
import { MiniTransaction } from './mini-transaction.ts';

/** A writer that finds this share of the log in use must first flush pages, until `RELIEVED` is. */
const CROWDED = 3 / 4;
const RELIEVED = 5 / 8;

/** Pages that can be changed safely: the pool, the log that covers it, and the mini-transaction that joins them. */
export class PageStore {
  readonly mini: MiniTransaction;
  readonly pageSize: number;
  readonly hash: AdaptiveHash;
  readonly buffering: ChangeBuffering = new ChangeBuffering();
  /** How often a writer had to flush pages because the log was full. */
  logWaits = 0;

  /** @param log Absent if nothing would survive a crash anyway. */
  constructor(
    readonly disk: Disk,
    readonly pool: BufferPool,
    readonly log: RedoLog | undefined,
  ) {
    this.mini = new MiniTransaction(pool, log);
    this.pageSize = pool.pageSize;
    this.hash = new AdaptiveHash(pool);
  }

  /** Makes room in the pool and the log for a few mini-transactions. Frames that were fetched before are void. */
  prepareChange(): void {
    try {
      this.disk.checkWritable();
      this.pool.makeRoom();
      if (this.log !== undefined) this.makeRoomIn(this.log);
    } catch (error) {
      if (!this.mini.undoing) throw error;
    }
  }

  /** For a reader who has to write: makes room in the log alone, so that frames stay valid, and goes on if it cannot. */
  prepareChangeInPassing(): void {
    try {
      if (this.log !== undefined) this.makeRoomIn(this.log);
    } catch {
      // The change stays in memory, and the next writer meets the error.
    }
  }

  private makeRoomIn(log: RedoLog): void {
    log.makeRoom();
    if (log.lsn - log.checkpoint.lsn <= log.capacity * CROWDED) return;
    this.logWaits++;
    this.pool.flushList.checkpoint(log.lsn - log.capacity * RELIEVED);
  }
}

/**
 * The redo log, from the writer's side.
 *
 *     checkpoint.lsn  ≤  syncedLsn  ≤  writtenLsn  ≤  lsn
 *
 * Appending only fills a buffer, so it cannot fail. Writing and syncing happen between mini-transactions.
 */

import { readUint32, writeUint32 } from '@handlerton/core/parts';
import { logFull } from '../errors.ts';
import type { Disk } from '../tablespace/disk.ts';
import { SYSTEM_SPACE_ID } from '../tablespace/file-page.ts';
import { BLOCK_PAYLOAD, BLOCK_SIZE, type Checkpoint, LOG_PATH, LogFile } from './log-file.ts';
import { GROUP_HEADER_SIZE } from './redo-record.ts';

/** The buffer is handed to the file once it holds this much. */
const WRITE_THRESHOLD = 128 * 1024;
/** The file has room for this many blocks ahead of the log's end. */
const RESERVED_BLOCKS = 1024;

export class RedoLog {
  /** The log from the start of the last block that was written in part. */
  buffer: Uint8Array = new Uint8Array(2 * WRITE_THRESHOLD);
  /** The end of the last complete group. */
  lsn: number;
  writtenLsn: number;
  syncedLsn: number;
  checkpoint: Checkpoint;
  readonly counters: { writes: number; syncs: number } = { writes: 0, syncs: 0 };
  private readonly file: LogFile;
  private bufferLsn: number;
  /** Where the open group ends in the buffer, or 0 if none is open. */
  private groupEnd = 0;
  private syncing: Promise<void> | undefined;
  /** The end of the last group that holds data of an encrypted table. Blocks that start before it are encrypted. */
  private secretUntil = 0;
  private groupIsSecret = false;

  /** Opens the log for recovery, or with `fresh` starts a new one. `resume` must come before any change. */
  constructor(
    private readonly disk: Disk,
    fresh?: { readonly pageSize: number },
  ) {
    const file = disk.vfs.open(LOG_PATH, { create: fresh !== undefined });
    try {
      if (fresh) file.truncate(0);
      this.file = new LogFile(file, () => disk.keys.keyOf(SYSTEM_SPACE_ID, LOG_PATH));
      this.checkpoint = fresh
        ? { sequence: 0, lsn: 0, epoch: 0, salt: 0, blocks: 1, ...fresh }
        : this.file.readCheckpoint();
    } catch (error) {
      file.close();
      throw error;
    }
    this.lsn = this.writtenLsn = this.syncedLsn = this.bufferLsn = this.checkpoint.lsn;
  }

  /** How many bytes of log the ring holds. */
  get capacity(): number {
    return (this.checkpoint.blocks - 2) * BLOCK_PAYLOAD;
  }

  /** The groups since the checkpoint, without their headers. `lsn` is the end of the one that was just given. */
  *groups(): Generator<Uint8Array> {
    // What a killed process wrote may be only in the system's cache, and pages must not get ahead of it.
    this.disk.syncNow(this.file.file);
    let [start, end] = [0, 0];
    for (const piece of this.file.read(this.checkpoint)) {
      if (start > 0) this.buffer.copyWithin(0, start, end);
      [start, end] = [0, end - start];
      this.grow(end + piece.length);
      this.buffer.set(piece, end);
      end += piece.length;
      while (end - start >= GROUP_HEADER_SIZE) {
        const length = readUint32(this.buffer, start);
        if (start + length > end) break;
        this.lsn = this.writtenLsn = this.syncedLsn = this.lsn + length;
        yield this.buffer.subarray(start + GROUP_HEADER_SIZE, start + length);
        start += length;
      }
    }
  }

  /** Starts a new epoch, with a ring of `fileBytes`. All changes so far must be in the data files. */
  resume(fileBytes: number): void {
    const lsn = Math.ceil(this.lsn / BLOCK_PAYLOAD) * BLOCK_PAYLOAD;
    const blocks = Math.floor(fileBytes / BLOCK_SIZE);
    this.lsn = this.writtenLsn = this.syncedLsn = this.bufferLsn = lsn;
    const salt = Math.floor(Math.random() * 2 ** 48);
    this.saveCheckpoint({ ...this.checkpoint, lsn, blocks, salt, epoch: this.checkpoint.epoch + 1 });
    this.file.trim(blocks);
  }

  /** Adds `length` bytes to the open group, and returns their offset in `buffer` for the caller to fill. */
  append(length: number): number {
    const start = this.groupEnd || this.lsn - this.bufferLsn + GROUP_HEADER_SIZE;
    this.groupEnd = start + length;
    if (this.groupEnd > this.buffer.length) this.grow(this.groupEnd);
    return start;
  }

  /** Marks the open group as one that may be stored only encrypted. */
  conceal(): void {
    this.groupIsSecret = true;
  }

  closeGroup(): void {
    if (this.groupEnd === 0) return;
    const start = this.lsn - this.bufferLsn;
    writeUint32(this.buffer, start, this.groupEnd - start);
    this.lsn = this.bufferLsn + this.groupEnd;
    if (this.groupIsSecret) this.secretUntil = this.lsn;
    this.groupIsSecret = false;
    this.groupEnd = 0;
  }

  dropGroup(): void {
    this.groupEnd = 0;
  }

  /** Sees that the buffer stays small, and that the file has room for the next changes. */
  makeRoom(): void {
    this.file.reserve(this.lsn / BLOCK_PAYLOAD + RESERVED_BLOCKS, this.checkpoint.blocks);
    if (this.lsn - this.writtenLsn > WRITE_THRESHOLD) this.write();
  }

  /** Hands the buffer to the system, where it survives the end of the process. */
  write(): void {
    if (this.writtenLsn === this.lsn) return;
    this.disk.checkWritable();
    if (this.lsn - this.checkpoint.lsn > this.capacity) throw this.disk.stop(logFull());
    const length = this.lsn - this.bufferLsn;
    this.file.write(
      this.buffer,
      length,
      this.bufferLsn / BLOCK_PAYLOAD,
      this.checkpoint,
      this.secretUntil > this.bufferLsn,
    );
    this.counters.writes++;
    this.writtenLsn = this.lsn;
    const whole = length - (length % BLOCK_PAYLOAD);
    this.buffer.copyWithin(0, whole, length);
    this.bufferLsn += whole;
  }

  /** Makes the log durable up to `lsn`, blocking the thread. */
  syncNow(lsn: number): void {
    if (lsn <= this.syncedLsn) return;
    this.write();
    this.counters.syncs++;
    this.disk.syncNow(this.file.file);
    this.syncedLsn = this.writtenLsn;
  }

  /** The same while others run. Those who come during one fsync share the next: this is group commit. */
  async sync(lsn: number): Promise<void> {
    while (this.syncedLsn < lsn) {
      this.syncing ??= this.syncOnce().finally(() => {
        this.syncing = undefined;
      });
      await this.syncing;
    }
  }

  /** Records that every change before `lsn` is in the data files, which frees that part of the ring. */
  advanceCheckpoint(lsn: number): void {
    if (lsn <= this.checkpoint.lsn) return;
    this.syncNow(lsn);
    this.saveCheckpoint({ ...this.checkpoint, lsn });
  }

  async close(): Promise<void> {
    await Promise.allSettled([this.syncing]);
    this.file.file.close();
  }

  private async syncOnce(): Promise<void> {
    this.write();
    const lsn = this.writtenLsn;
    this.counters.syncs++;
    await this.disk.sync(this.file.file);
    this.syncedLsn = Math.max(this.syncedLsn, lsn);
  }

  private saveCheckpoint(changed: Checkpoint): void {
    const checkpoint = { ...changed, sequence: changed.sequence + 1 };
    this.file.writeCheckpoint(checkpoint);
    this.disk.syncNow(this.file.file);
    this.checkpoint = checkpoint;
  }

  private grow(length: number): void {
    if (length <= this.buffer.length) return;
    const larger = new Uint8Array(2 * length);
    larger.set(this.buffer);
    this.buffer = larger;
  }
}

/**
 * Records in order, in memory or in a spill file. In both places they lie one after another, each as
 *
 *     0 size of all this (2)   2 offset of the origin from here (2)   4 the record
 */

import { copyBytes, readUint16, writeUint16 } from '@handlerton/core/parts';
import type { SpillFile } from '../../dictionary/spill-file.ts';
import type { RecordSpan } from '../../page/record-header.ts';
import type { RecordLayout } from '../../record/record-layout.ts';
import { Tuple } from '../../record/tuple.ts';

const PREFIX_SIZE = 4;
/** More than the largest record. */
export const TRANSFER_BYTES: number = 64 * 1024;

export const framedSize = (record: RecordSpan): number => PREFIX_SIZE + record.end - record.start;

/** Copies a record with its prefix, and returns its origin in `target`. */
export function frameRecord(record: RecordSpan, target: Uint8Array, at: number): number {
  const origin = PREFIX_SIZE + record.origin - record.start;
  writeUint16(target, at, framedSize(record));
  writeUint16(target, at + 2, origin);
  copyBytes(record.bytes, record.start, record.end, target, at + PREFIX_SIZE);
  return at + origin;
}

/** A stretch of the spill file. */
export interface Run {
  readonly start: number;
  readonly end: number;
}

export class RunWriter {
  private readonly buffer = new Uint8Array(TRANSFER_BYTES);
  private used = 0;
  private written = 0;
  private runStart = 0;

  constructor(private readonly spill: SpillFile) {}

  /** How many bytes have been added in all. */
  get size(): number {
    return this.written + this.used;
  }

  add(record: RecordSpan): void {
    if (this.used + framedSize(record) > this.buffer.length) this.flush();
    frameRecord(record, this.buffer, this.used);
    this.used += framedSize(record);
  }

  endRun(): Run {
    this.flush();
    const run = { start: this.runStart, end: this.written };
    this.runStart = this.written;
    return run;
  }

  private flush(): void {
    if (this.used > 0) this.spill.file.write(this.buffer.subarray(0, this.used), this.written);
    this.written += this.used;
    this.used = 0;
  }
}

export class RunReader {
  /** The record that `advance` arrived at. */
  readonly record: Tuple = new Tuple();
  private readonly buffer = new Uint8Array(TRANSFER_BYTES);
  private at = 0;
  private filled = 0;
  /** The place in the file of the next record. */
  private offset: number;

  constructor(
    private readonly spill: SpillFile,
    private readonly run: Run,
    private readonly layoutOf: (bytes: Uint8Array, origin: number) => RecordLayout,
  ) {
    this.offset = run.start;
  }

  advance(): boolean {
    const { buffer } = this;
    if (this.offset === this.run.end) return false;
    if (this.at + PREFIX_SIZE > this.filled || this.at + readUint16(buffer, this.at) > this.filled) {
      this.filled = this.spill.file.read(buffer, this.offset);
      this.at = 0;
    }
    const size = readUint16(buffer, this.at);
    const origin = this.at + readUint16(buffer, this.at + 2);
    this.layoutOf(buffer, origin).parse(buffer, origin, this.record);
    this.at += size;
    this.offset += size;
    return true;
  }
}

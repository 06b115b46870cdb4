import type { VfsFile } from '@handlerton/core';

/** Linux caches a larger write in larger pieces, which makes each later fsync of a few bytes in them slower. */
const WRITE_BYTES = 64 * 1024;

let zeros: Uint8Array | undefined;

/** Claims disk space from `start` to `end`. */
export function writeZeros(file: VfsFile, start: number, end: number): void {
  zeros ??= new Uint8Array(WRITE_BYTES);
  for (let at = start; at < end; at += zeros.length) file.write(zeros.subarray(0, end - at), at);
}

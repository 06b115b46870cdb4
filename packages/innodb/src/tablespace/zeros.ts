import type { VfsFile } from '@handlerton/core';

/** One buffer serves all, since each new one would count toward the next full garbage collection. */
let zeros: Uint8Array | undefined;

/** Claims disk space from `start` to `end`. */
export function writeZeros(file: VfsFile, start: number, end: number): void {
  zeros ??= new Uint8Array(2 ** 20);
  for (let at = start; at < end; at += zeros.length) file.write(zeros.subarray(0, end - at), at);
}

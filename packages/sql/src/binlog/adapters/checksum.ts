const { crc32 } = process.getBuiltinModule('node:zlib');

/** The CRC-32 of `bytes[start..end)`. */
export function checksumOf(bytes: Uint8Array, start: number, end: number): number {
  return crc32(new Uint8Array(bytes.buffer, bytes.byteOffset + start, end - start));
}

const zlib = () => process.getBuiltinModule('node:zlib');

export function deflate(bytes: Uint8Array): Uint8Array {
  return zlib().deflateSync(bytes, { level: zlib().constants.Z_BEST_SPEED });
}

/** Undefined if the bytes are damaged, or would unpack to more than `most`. */
export function inflate(bytes: Uint8Array, most: number): Uint8Array | undefined {
  try {
    return zlib().inflateSync(bytes, { maxOutputLength: most });
  } catch {
    return undefined;
  }
}

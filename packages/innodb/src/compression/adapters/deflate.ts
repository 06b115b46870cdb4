/** The platform's DEFLATE, which is loaded on first use. */

const zlib = (): typeof import('node:zlib') => process.getBuiltinModule('node:zlib');

export function deflate(page: Uint8Array, level: number): Uint8Array {
  return zlib().deflateRawSync(page, { level });
}

/** Fills `page` from the stream at the start of `packed`. False if that is not a stream of one whole page. */
export function inflate(packed: Uint8Array, page: Uint8Array): boolean {
  try {
    const bytes = zlib().inflateRawSync(packed, { maxOutputLength: page.length, chunkSize: page.length + 1 });
    page.set(bytes);
    return bytes.length === page.length;
  } catch {
    return false;
  }
}

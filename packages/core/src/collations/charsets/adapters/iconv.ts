/** Text in a legacy encoding, with `?` for each character that it lacks. The library is loaded at its first use. */
export function encodeLegacy(text: string, encoding: string): Uint8Array {
  return process
    .getBuiltinModule('node:module')
    .createRequire(import.meta.url)('iconv-lite')
    .encode(text, encoding);
}

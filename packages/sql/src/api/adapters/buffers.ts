/** A copy for the caller to keep and change. Under Node it is a `Buffer`, as mysql2 gives. */
export function bytesForCaller(bytes: Uint8Array): Uint8Array {
  return typeof Buffer === 'undefined' ? bytes.slice() : Buffer.from(bytes);
}

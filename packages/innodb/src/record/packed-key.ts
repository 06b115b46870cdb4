/**
 * A clustered key as one run of bytes, for undo records and row positions. Its fields are never NULL. Each varying
 * one is preceded by its length in two bytes.
 */
import { copyBytes, readUint16, writeUint16 } from '@handlerton/core/parts';
import type { Field } from './field.ts';
import type { Tuple } from './tuple.ts';

export function packedSize(fields: readonly Field[], key: Tuple): number {
  let size = 0;
  for (let index = 0; index < fields.length; index++) size += fields[index].fixedBytes || 2 + key.lengths[index];
  return size;
}

export function packKey(fields: readonly Field[], key: Tuple, target: Uint8Array, offset: number): void {
  for (let index = 0, at = offset; index < fields.length; index++) {
    const length = key.lengths[index];
    if (fields[index].fixedBytes === 0) {
      writeUint16(target, at, length);
      at += 2;
    }
    copyBytes(key.bytes, key.starts[index], key.starts[index] + length, target, at);
    at += length;
  }
}

export function unpackKey(fields: readonly Field[], source: Uint8Array, offset: number, key: Tuple): Tuple {
  key.reset();
  for (let index = 0, at = offset; index < fields.length; index++) {
    const { fixedBytes } = fields[index];
    const length = fixedBytes || readUint16(source, at);
    if (fixedBytes === 0) at += 2;
    key.addBytes(source, at, length);
    at += length;
  }
  return key;
}

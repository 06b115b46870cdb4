/** IEEE 754 numbers, little-endian. They pass through one scratch view, since making a view costs more than copying. */

const scratch = new DataView(new ArrayBuffer(8));

function load(source: Uint8Array, offset: number, word: 0 | 4): void {
  const at = offset + word;
  scratch.setInt32(word, source[at] | (source[at + 1] << 8) | (source[at + 2] << 16) | (source[at + 3] << 24), true);
}

function store(target: Uint8Array, offset: number, size: number): number {
  for (let i = 0; i < size; i++) target[offset + i] = scratch.getUint8(i);
  return offset + size;
}

export function readFloat32(source: Uint8Array, offset: number): number {
  load(source, offset, 0);
  return scratch.getFloat32(0, true);
}

export function readFloat64(source: Uint8Array, offset: number): number {
  load(source, offset, 0);
  load(source, offset, 4);
  return scratch.getFloat64(0, true);
}

export function writeFloat32(value: number, target: Uint8Array, offset: number): number {
  scratch.setFloat32(0, value, true);
  return store(target, offset, 4);
}

export function writeFloat64(value: number, target: Uint8Array, offset: number): number {
  scratch.setFloat64(0, value, true);
  return store(target, offset, 8);
}

import { corruptFile, readUint48, writeUint48 } from '@handlerton/core/parts';
import {
  type Block,
  blockSize,
  GREATEST_BLOCK,
  HOLE,
  HOLE_BYTES,
  isSound,
  NEXT,
  PREVIOUS_HOLE,
  writeHeader,
} from './blocks.ts';
import { type DataFile, NOWHERE, ReadWindow } from './data-file.ts';
import type { FreeSpace } from './row-file.ts';

/** So many holes of one statement are looked at for merging. The rest stay apart, which wastes no room. */
const MERGES = 4096;

interface Hole extends Block {
  readonly next: number;
  readonly previous: number;
}

/** The holes of a dynamic file, linked both ways so that one can leave the list to merge with the hole before it. */
export class HoleList {
  readonly #window: ReadWindow;
  readonly #bytes = new Uint8Array(HOLE_BYTES);
  #recent: number[] = [];

  constructor(
    private readonly data: DataFile,
    private readonly space: FreeSpace,
  ) {
    this.#window = new ReadWindow(data);
  }

  add(offset: number, size: number): void {
    const next = this.space.firstFree;
    this.#write({ offset, size, next, previous: NOWHERE });
    if (next !== NOWHERE) this.#write({ ...this.at(next), previous: offset });
    this.space.firstFree = offset;
    this.space.freeBytes += size;
    if (this.#recent.length < MERGES) this.#recent.push(offset);
  }

  /** Removes the newest hole from the list. */
  take(): Block | undefined {
    if (this.space.firstFree === NOWHERE) return undefined;
    const hole = this.at(this.space.firstFree);
    this.#unlink(hole);
    this.space.freeBytes -= hole.size;
    return hole;
  }

  /** Joins each new hole to those that follow it. A scan could be standing between them, so none may be open. */
  merge(): void {
    if (this.#recent.length === 0) return;
    const offsets = [...new Set(this.#recent)].sort((a, b) => b - a);
    this.#recent = [];
    for (const offset of offsets) {
      const hole = this.find(offset);
      const following = hole && this.find(offset + hole.size);
      if (!following || hole.size + following.size > GREATEST_BLOCK) continue;
      this.#unlink(following);
      this.#write({ ...this.at(offset), size: hole.size + following.size });
    }
  }

  at(offset: number): Hole {
    const hole = this.find(offset);
    if (!hole) throw corruptFile(this.data.path, `there is no hole at ${offset}`);
    return hole;
  }

  find(offset: number): Hole | undefined {
    if (offset + HOLE_BYTES > this.data.size) return undefined;
    const at = this.#window.reach(offset, HOLE_BYTES);
    const { bytes } = this.#window;
    if (!isSound(bytes, at, HOLE, offset)) return undefined;
    const next = readUint48(bytes, at + NEXT);
    return { offset, size: blockSize(bytes, at), next, previous: readUint48(bytes, at + PREVIOUS_HOLE) };
  }

  #unlink({ next, previous }: Hole): void {
    if (next !== NOWHERE) this.#write({ ...this.at(next), previous });
    if (previous !== NOWHERE) this.#write({ ...this.at(previous), next });
    else this.space.firstFree = next;
  }

  #write({ offset, size, next, previous }: Hole): void {
    const bytes = this.#bytes;
    writeHeader(bytes, HOLE, { offset, size });
    writeUint48(bytes, NEXT, next);
    writeUint48(bytes, PREVIOUS_HOLE, previous);
    this.data.write(bytes, HOLE_BYTES, offset);
  }
}

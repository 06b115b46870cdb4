import type { VfsFile } from '@handlerton/core';
import { corruptFile, crc32c, readUint32, writeUint32 } from '@handlerton/core/parts';
import type { KeyCache, PageOwner } from './key-cache.ts';
import { CHECKSUM_BYTES, KeyPage, PAGE_BYTES } from './key-page.ts';
import { NO_PAGE, type TableState } from './table-state.ts';

/** Where a free page has the number of the next. */
const NEXT_FREE_PAGE = PAGE_BYTES - 4;

/**
 * The pages of a `.MYI` file. A changed page is written when it leaves the key cache or the table is closed, and not after
 * each statement: a crash leaves the open mark set, and then the indexes are built anew in any case.
 */
export class IndexFile implements PageOwner {
  /** Why a changed page was lost. It is kept for this table, and not thrown at the statement that needed the room. */
  failure: unknown;
  readonly #pages = new Map<number, KeyPage>();

  constructor(
    readonly path: string,
    readonly file: VfsFile,
    readonly state: TableState,
    readonly cache: KeyCache,
  ) {}

  page(number: number): KeyPage {
    this.cache.readRequests++;
    const page = this.#pages.get(number);
    if (!page) return this.#load(number);
    page.isWarm = true;
    return page;
  }

  allocate(): KeyPage {
    const { state } = this;
    if (state.firstFreePage === NO_PAGE) return this.#keep(new KeyPage(state.pages++));
    const page = this.page(state.firstFreePage);
    state.firstFreePage = readUint32(page.bytes, NEXT_FREE_PAGE);
    return page;
  }

  free(page: KeyPage): void {
    page.fill(0, []);
    writeUint32(page.bytes, NEXT_FREE_PAGE, this.state.firstFreePage);
    this.state.firstFreePage = page.number;
  }

  evict(page: KeyPage): void {
    try {
      this.#write(page);
    } catch (error) {
      this.failure = error;
    }
    this.#pages.delete(page.number);
    this.cache.forget(page);
  }

  flush(): void {
    if (this.failure) throw this.failure;
    const dirty = [...this.#pages.values()].filter(({ isDirty }) => isDirty);
    for (const page of dirty.sort((a, b) => a.number - b.number)) this.#write(page);
  }

  /** Drops the cached pages without writing them. */
  discard(): void {
    for (const page of this.#pages.values()) this.cache.forget(page);
    this.#pages.clear();
    this.failure = undefined;
  }

  #load(number: number): KeyPage {
    if (this.failure) throw this.failure;
    const page = new KeyPage(number);
    this.cache.reads++;
    if (
      this.file.read(page.bytes, number * PAGE_BYTES) < PAGE_BYTES ||
      readUint32(page.bytes, 0) !== checksumOf(page)
    ) {
      throw corruptFile(this.path, `page ${number} fails its checksum`);
    }
    return this.#keep(page);
  }

  #keep(page: KeyPage): KeyPage {
    this.#pages.set(page.number, page);
    this.cache.add(page, this);
    return page;
  }

  #write(page: KeyPage): void {
    if (!page.isDirty) return;
    writeUint32(page.bytes, 0, checksumOf(page));
    this.file.write(page.bytes, page.number * PAGE_BYTES);
    this.cache.writes++;
    page.isDirty = false;
  }
}

function checksumOf({ bytes, number }: KeyPage): number {
  return (crc32c(bytes, CHECKSUM_BYTES, PAGE_BYTES) ^ number) >>> 0;
}

/**
 * The results of earlier queries, by their text and by all else about a connection that could change a result.
 *
 * No writer has to know of the cache. Whoever changes a table or a view holds its metadata lock for writing until the
 * change is committed, and the lock notes when it was last given up so. A result is current as long as none of its
 * locks is held for writing, or has been since the query began. Outdated results are dropped when they are next seen.
 */
import type { Row, Settings } from '@handlerton/core';
import type { MetadataLock } from '../transactions/metadata/metadata-locks.ts';
import type { ResultColumn } from './result.ts';
import type { TableUse } from './table-use.ts';

export interface CachedResult {
  readonly columns: readonly ResultColumn[];
  readonly rows: readonly Row[];
  readonly foundRows: number;
  readonly uses: readonly TableUse[];
  readonly locks: readonly MetadataLock[];
  /** `MetadataLocks.writes` when the query began. */
  readonly readAt: number;
  readonly bytes: number;
}

export function isCurrent({ locks, readAt }: CachedResult): boolean {
  return locks.every((lock) => !lock.retired && !lock.heldForWriting && lock.writtenAt <= readAt);
}

export class QueryCache {
  readonly counters = { Qcache_hits: 0, Qcache_inserts: 0, Qcache_lowmem_prunes: 0, Qcache_not_cached: 0 };
  /** The least recently used first. */
  readonly #results = new Map<string, CachedResult>();
  #bytes = 0;

  constructor(private readonly settings: Settings) {
    settings.watch('query_cache_size', () => this.clear());
    settings.watch('query_cache_type', () => this.clear());
  }

  get size(): number {
    return Number(this.settings.get('query_cache_size'));
  }

  /** The most bytes in one result. */
  get limit(): number {
    return Math.min(this.size, Number(this.settings.get('query_cache_limit')));
  }

  find(key: string): CachedResult | undefined {
    const result = this.#remove(key);
    if (!result || !isCurrent(result)) return undefined;
    this.#put(key, result);
    return result;
  }

  add(key: string, result: CachedResult): void {
    this.#remove(key);
    this.#put(key, result);
    this.counters.Qcache_inserts++;
    for (const [oldest, victim] of this.#results) {
      if (this.#bytes <= this.size) break;
      this.#remove(oldest);
      if (isCurrent(victim)) this.counters.Qcache_lowmem_prunes++;
    }
  }

  dropOutdated(): void {
    for (const [key, result] of this.#results) if (!isCurrent(result)) this.#remove(key);
  }

  clear(): void {
    this.#results.clear();
    this.#bytes = 0;
  }

  status(): Record<string, number> {
    this.dropOutdated();
    return {
      ...this.counters,
      Qcache_free_memory: this.size - this.#bytes,
      Qcache_queries_in_cache: this.#results.size,
    };
  }

  #put(key: string, result: CachedResult): void {
    this.#results.set(key, result);
    this.#bytes += result.bytes;
  }

  #remove(key: string): CachedResult | undefined {
    const result = this.#results.get(key);
    this.#results.delete(key);
    this.#bytes -= result?.bytes ?? 0;
    return result;
  }
}

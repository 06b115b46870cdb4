/**
 * A full-text index is one more tree of the `.MYI` file, with an entry for each term of each row:
 *
 *     term   weight (a float)   places   the row's position
 *
 * A term with very many places has further entries for the rest of them, whose weight is zero.
 */
import { type IndexTraits, type Key, resultOf, type TableDefinition, type Task, type Value } from '@handlerton/core';
import {
  bytesOfPlaces,
  bytesOfTerm,
  type EntryCursor,
  LONGEST_TERM,
  normalizedWeights,
  type Posting,
  placesOfBytes,
  type TableIndex,
  Tokenizer,
  termOfBytes,
} from '@handlerton/core/parts';
import type { IndexFile } from './index-file.ts';
import { StoredIndex } from './stored-index.ts';
import { NO_ENTRY } from './tree-cursor.ts';

const PLACES_IN_ENTRY = 64;
const ENTRIES_BETWEEN_PAUSES = 1024;

/** The parts of an entry's key, as if they were a table's columns. */
const COLUMNS: TableDefinition['columns'] = [
  { name: 'term', type: { kind: 'binary', form: 'varying', length: LONGEST_TERM }, nullable: false },
  { name: 'weight', type: { kind: 'float', bytes: 4 }, nullable: false },
  { name: 'places', type: { kind: 'binary', form: 'varying', length: 5 * PLACES_IN_ENTRY }, nullable: false },
];

/** To the table, its key is the values of its columns. */
export class FullTextIndex implements TableIndex {
  readonly traits: IndexTraits = { covers: [] };
  readonly tokenizer: Tokenizer;
  readonly #entries: StoredIndex;

  constructor(definition: TableDefinition, index: number, file: IndexFile) {
    const own = definition.indexes[index];
    const indexes = definition.indexes.with(index, { ...own, parts: COLUMNS.map((_, column) => ({ column })) });
    this.tokenizer = new Tokenizer(definition, own);
    this.#entries = new StoredIndex({ ...definition, columns: COLUMNS, indexes }, index, file);
  }

  insert(texts: Key, position: number): void {
    for (const key of this.keysOf(texts)) this.#entries.insert(key, position);
  }

  delete(texts: Key, position: number): void {
    for (const key of this.keysOf(texts)) this.#entries.delete(key, position);
  }

  holds(key: Key, position: number): boolean {
    return this.#entries.holds(key, position);
  }

  keysOf(texts: Key): Key[] {
    const terms = this.tokenizer.termsOf(texts);
    const weightOf = normalizedWeights(terms);
    const keys: Key[] = [];
    for (const [term, places] of terms) {
      for (let from = 0; from < places.length; from += PLACES_IN_ENTRY) {
        const weight = from === 0 ? Math.fround(weightOf(places.length)) : 0;
        keys.push([bytesOfTerm(term), weight, bytesOfPlaces(places.slice(from, from + PLACES_IN_ENTRY))]);
      }
    }
    return keys;
  }

  /** Of the rows before `end`. */
  *postings(
    term: string,
    isPrefix: boolean,
    withPlaces: boolean,
    end: number,
    pause: () => Promise<void> | undefined,
  ): Task<Posting[]> {
    const cursor = this.cursor(false);
    const key = [bytesOfTerm(term)];
    cursor.seek(isPrefix ? { kind: 'between', start: { key, inclusive: true } } : { kind: 'equal', key });
    const found: Posting[] = [];
    const entry: Value[] = [];
    for (let position = cursor.next(); position !== NO_ENTRY; position = cursor.next()) {
      cursor.decode?.(entry);
      if (isPrefix && !termOfBytes(entry[0] as Uint8Array).startsWith(term)) break;
      if (position >= end) continue;
      const places = withPlaces ? placesOfBytes(entry[2] as Uint8Array) : undefined;
      if (found.push({ position, weight: entry[1] as number, places }) % ENTRIES_BETWEEN_PAUSES === 0)
        yield* resultOf(pause());
    }
    return found;
  }

  /** Over its entries. */
  cursor(reverse: boolean): EntryCursor {
    return this.#entries.cursor(reverse);
  }

  /** Its keys are never unique, so none is ever taken. */
  has(): boolean {
    return false;
  }

  /** Nothing is known of a search before it is made, and MySQL too plans for one row. */
  estimate(): number {
    return 1;
  }

  rowsPerKey(): number[] {
    return [];
  }

  bytes(): number {
    return this.#entries.bytes();
  }
}

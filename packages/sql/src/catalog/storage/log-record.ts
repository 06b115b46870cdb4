/** What the catalog's log holds, and its form as JSON. */

import { DateTime, Decimal, type TableDefinition } from '@handlerton/core';
import type { DictionaryChange } from '../dictionary.ts';
import type { StoredTable } from '../schema.ts';
import type { NoteChanges } from './notes.ts';

/** A change to storage that can be repeated, as long as the step after it has not begun. */
export type Step =
  | ({ readonly kind: 'drop' } & StoredTable)
  | ({ readonly kind: 'rename'; readonly to: Placement } & StoredTable)
  | { readonly kind: 'remove-folder'; readonly folder: string };

export type Placement = Pick<TableDefinition, 'database' | 'name' | 'path'>;

/** Steps that have to be taken, in order, before storage agrees with the dictionary. */
export interface Job {
  readonly id: number;
  readonly steps: readonly Step[];
}

/** All of a record takes effect, or none of it. */
export interface LogRecord {
  /** No table or job has an id as high as this. */
  readonly idLimit?: number;
  readonly change?: DictionaryChange;
  readonly notes?: NoteChanges;
  /** Jobs that are no longer needed. */
  readonly cancel?: readonly number[];
  readonly begin?: readonly Job[];
  /** The job whose next step has been taken. */
  readonly advance?: number;
}

/** A value that JSON lacks, which only a column's default can be. */
type TaggedValue =
  | { readonly $: 'integer'; readonly digits: string }
  | { readonly $: 'decimal'; readonly unscaled: number | bigint; readonly scale: number }
  | { readonly $: 'datetime'; readonly date: number; readonly time: number }
  | { readonly $: 'bytes'; readonly bytes: readonly number[] };

export function recordText(record: LogRecord): string {
  // The value is read from its holder, since the one passed in has already been through any `toJSON` of its own.
  return JSON.stringify(record, function (this: Record<string, unknown>, key, value: unknown) {
    return tagged(this[key]) ?? value;
  });
}

export function parseRecord(text: string): LogRecord {
  // A reviver makes parsing several times slower, and most records need none.
  if (!text.includes('{"$":')) return JSON.parse(text);
  return JSON.parse(text, (_key, value) => (value?.$ === undefined ? value : untagged(value)));
}

function tagged(value: unknown): TaggedValue | undefined {
  if (typeof value === 'bigint') return { $: 'integer', digits: String(value) };
  if (value instanceof Decimal) return { $: 'decimal', unscaled: value.unscaled, scale: value.scale };
  if (value instanceof DateTime) return { $: 'datetime', date: value.date, time: value.time };
  if (value instanceof Uint8Array) return { $: 'bytes', bytes: Array.from(value) };
  return undefined;
}

function untagged(value: TaggedValue): unknown {
  switch (value.$) {
    case 'integer':
      return BigInt(value.digits);
    case 'decimal':
      return new Decimal(value.unscaled, value.scale);
    case 'datetime':
      return new DateTime(value.date, value.time);
    case 'bytes':
      return Uint8Array.from(value.bytes);
  }
}

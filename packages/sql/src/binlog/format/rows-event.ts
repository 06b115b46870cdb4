/**
 * Changed rows of one table. An update has two images of each row, the old and the new.
 *
 *     table id (6)   flags (2)   size of extras, with itself (2)   extras   count of columns
 *     for each kind of image, which columns it has   images ...
 *
 *     image:  which of its columns are NULL   the values of the others
 *
 * Version 1, which MariaDB writes, has no extras.
 */
import type { Row, Value } from '@handlerton/core';
import type { TableSchema } from '../../catalog/schema.ts';
import { type CellCodec, cellCodec } from './cells.ts';
import { formatOf } from './columns.ts';
import type { LogEvent } from './event.ts';
import { type EventReader, EventWriter, type Origin } from './fields.ts';
import { EventType, HEADER_BYTES } from './header.ts';
import { loggedColumns, tableMapBody } from './table-map.ts';

export type RowAction = 'insert' | 'update' | 'delete';

export const RowsFlag = { endsStatement: 1, noForeignKeyChecks: 2 } as const;
export const ROWS_FLAGS_AT: number = HEADER_BYTES + 6;

const ACTIONS: readonly RowAction[] = ['insert', 'update', 'delete'];
const NO_EXTRAS = 2;

/** Undefined for an event of any other type. */
export function actionOf({ type }: LogEvent): RowAction | undefined {
  return ACTIONS[type - (type < EventType.Write_rows ? EventType.Write_rows_v1 : EventType.Write_rows)];
}

/** Writes the events of one table. */
export class TableEncoder {
  static readonly #made = new WeakMap<TableSchema, TableEncoder>();
  readonly #map: Uint8Array;
  readonly #cells: readonly CellCodec[];
  readonly #allColumns: Uint8Array;

  static of(schema: TableSchema): TableEncoder {
    const encoder = TableEncoder.#made.get(schema) ?? new TableEncoder(schema);
    TableEncoder.#made.set(schema, encoder);
    return encoder;
  }

  private constructor(private readonly schema: TableSchema) {
    this.#map = tableMapBody(schema);
    this.#cells = loggedColumns(schema).map(({ type }) => cellCodec(formatOf(type), type));
    this.#allColumns = new EventWriter().bitmap(this.#cells.map(() => true)).toBytes();
  }

  writeMap(writer: EventWriter, origin: Origin): void {
    writer.begin(EventType.Table_map, origin).raw(this.#map).finish();
  }

  beginRows(writer: EventWriter, origin: Origin, action: RowAction, flags: number): void {
    writer.begin(EventType.Write_rows + ACTIONS.indexOf(action), origin).int(this.schema.definition.id, 6);
    writer.int(flags, 2).int(NO_EXTRAS, 2).packed(this.#cells.length).raw(this.#allColumns);
    if (action === 'update') writer.raw(this.#allColumns);
  }

  writeImage(writer: EventWriter, row: Row): void {
    const cells = this.#cells;
    const nulls = writer.length;
    for (let i = 0; i < cells.length; i += 8) writer.uint8(0);
    for (let i = 0; i < cells.length; i++) {
      if (row[i] === null) writer.bytes[nulls + (i >> 3)] |= 1 << (i & 7);
      else cells[i].write(row[i] as never, writer);
    }
  }
}

/** A row in which a column that the source left out is undefined. */
export type Image = (Value | undefined)[];

export class RowsEvent {
  readonly tableId: number;
  readonly flags: number;
  readonly #body: EventReader;

  constructor(
    event: LogEvent,
    readonly action: RowAction,
  ) {
    this.#body = event.body();
    this.tableId = this.#body.uint(6);
    this.flags = this.#body.uint(2);
    if (event.type >= EventType.Write_rows) this.#body.skip(this.#body.uint(2) - NO_EXTRAS);
  }

  /** A source may end a statement with an event that has no table. */
  get hasRows(): boolean {
    return this.#body.remaining > 1;
  }

  /** Can be read once. */
  *changes(cells: readonly CellCodec[]): Generator<{ before?: Image; after?: Image }> {
    const [body, { action }] = [this.#body, this];
    const count = body.packed();
    if (count !== cells.length) throw new RangeError(`The rows have ${count} columns, and their table ${cells.length}`);
    const placesOf = (): number[] => body.bitmap(count).flatMap((present, place) => (present ? place : []));
    const old = action === 'insert' ? undefined : placesOf();
    const changed = action === 'delete' ? undefined : placesOf();
    for (let start = -1; body.remaining > 0; ) {
      if (start === body.offset) throw new RangeError('The rows have no columns');
      start = body.offset;
      yield { before: old && readImage(body, old, cells), after: changed && readImage(body, changed, cells) };
    }
  }
}

function readImage(body: EventReader, places: readonly number[], cells: readonly CellCodec[]): Image {
  const nulls = body.skip(Math.ceil(places.length / 8));
  const image: Image = Array(cells.length).fill(undefined);
  for (const [i, place] of places.entries())
    image[place] = (body.bytes[nulls + (i >> 3)] >> (i & 7)) & 1 ? null : cells[place].read(body);
  return image;
}

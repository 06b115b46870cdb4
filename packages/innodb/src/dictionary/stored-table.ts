import type { Row, RowPosition, TableDefinition, Value } from '@handlerton/core';
import { keyPrefix, readUint48, writeUint48 } from '@handlerton/core/parts';
import { ChangeBuffer } from '../btree/change-buffer.ts';
import { TreeCursor } from '../btree/tree-cursor.ts';
import type { Space } from '../buffer/space.ts';
import { indexMissing } from '../errors.ts';
import { SUPREMUM } from '../page/index-page.ts';
import { localPrefixOf } from '../record/external-field.ts';
import { type Field, ROW_ID_SIZE } from '../record/field.ts';
import { packedSize, packKey, unpackKey } from '../record/packed-key.ts';
import type { RowDecoder } from '../record/row-decoder.ts';
import { writerAt } from '../record/system-fields.ts';
import { Tuple } from '../record/tuple.ts';
import { shapesOf } from './index-shape.ts';
import { StoredIndex } from './stored-index.ts';
import type { TableFile } from './table-file.ts';
import { BUFFER_TREES } from './table-file.ts';

/** A clustered key of up to this many bytes is exact as a number, which makes a cheaper position. */
const NUMERIC_KEY_BYTES = 6;

/** Told of each change to a table's newest rows, rollbacks included. It must not throw. */
export interface RowObserver {
  /** Decodes the columns that it looks at. */
  readonly decode: RowDecoder;
  changed(before: Row | undefined, after: Row | undefined, rowId: number): void;
}

/** A table's indexes, under one definition. */
export class StoredTable {
  readonly definition: TableDefinition;
  readonly space: Space;
  /** The id of its `TableHome`. */
  readonly spaceId: number;
  readonly encrypted: boolean;
  /** The clustered index first. */
  readonly indexes: readonly StoredIndex[];
  readonly clustered: StoredIndex;
  readonly secondaries: readonly StoredIndex[];
  readonly keyFields: readonly Field[];
  readonly hasRowId: boolean;
  readonly localPrefix: number;
  /** Inserts less deletes, and all changes, since it was opened. Statistics are kept current by them. */
  rowsAdded = 0;
  changes = 0;
  /** Set while an index is built online. */
  observer: RowObserver | undefined = undefined;
  /** The size of every clustered key, or 0 if they differ. */
  private readonly keyBytes: number;
  private readonly parsed = new Tuple();
  private readonly numericKey = new Uint8Array(NUMERIC_KEY_BYTES);
  private readonly blankRow: Value[];
  private indexedDecoder: RowDecoder | undefined = undefined;
  private nextRowId = 0;

  constructor(readonly file: TableFile) {
    this.definition = file.definition;
    this.space = file.space;
    this.encrypted = file.space.file.encrypted;
    this.spaceId = file.home.id;
    const shapes = shapesOf(file.definition, file.additions);
    this.indexes = shapes.map((shape) => {
      const home = file.tree(shape.id);
      if (home === undefined) throw indexMissing(shape.name, file.space.file.path);
      const index = new StoredIndex(shape, shapes[0], home);
      if (shape.uniqueFields === 0 && !shape.spatial) {
        const id = shape.id + BUFFER_TREES;
        index.tree.changeBuffer = new ChangeBuffer(index.tree, file.tree(id), () => file.addTree(id));
      }
      return index;
    });
    [this.clustered, ...this.secondaries] = this.indexes;
    this.keyFields = this.clustered.layout.fields.slice(0, this.clustered.keyFields);
    this.hasRowId = this.clustered.place < 0;
    this.localPrefix = localPrefixOf(file.definition);
    const fixed = this.keyFields.every((field) => field.fixedBytes > 0);
    this.keyBytes = fixed ? this.keyFields.reduce((sum, field) => sum + field.fixedBytes, 0) : 0;
    this.blankRow = file.definition.columns.map(() => null);
  }

  newRow(): Value[] {
    return this.blankRow.slice();
  }

  /** The offset of a clustered record's system fields. */
  systemFieldsOf(bytes: Uint8Array, origin: number): number {
    if (this.keyBytes > 0) return origin + this.keyBytes;
    return this.clustered.layout.parse(bytes, origin, this.parsed, this.keyFields.length).end;
  }

  writerOf(bytes: Uint8Array, origin: number): number {
    return writerAt(bytes, this.systemFieldsOf(bytes, origin));
  }

  /** The hidden row id of a clustered record, or 0 if the table has none. */
  rowIdOf(bytes: Uint8Array, origin: number): number {
    return this.hasRowId ? readUint48(bytes, origin) : 0;
  }

  takeRowId(): number {
    if (!this.hasRowId) return 0;
    if (this.nextRowId === 0) this.nextRowId = this.highestRowId() + 1;
    return this.nextRowId++;
  }

  /** The columns of a clustered record from which its secondary entries are made. It must not be delete-marked. */
  indexedColumnsOf(bytes: Uint8Array, origin: number): Row {
    this.indexedDecoder ??= this.clustered.decoderFor(
      this.secondaries.flatMap((index) =>
        index.layout.fields.map((field) => field.column).filter((column) => column >= 0),
      ),
    );
    const row = this.newRow();
    this.indexedDecoder(bytes, origin, row);
    return row;
  }

  /** The position of the row of any index's record. */
  positionOf(index: StoredIndex, bytes: Uint8Array, origin: number): RowPosition {
    const { keyBytes } = this;
    if (keyBytes > 0 && keyBytes <= NUMERIC_KEY_BYTES && index.clustered) return numberOf(bytes, origin, keyBytes);
    return this.positionOfKey(index.clusteredKeyOf(bytes, origin, this.clustered.probe));
  }

  /** The position that a row has or would have. The table must not have hidden row ids. */
  positionOfRow(row: Row): RowPosition {
    const key = this.parsed.reset();
    for (const field of this.keyFields)
      key.addValue(field, field.prefix ? keyPrefix(row[field.column], field.prefix) : row[field.column]);
    return this.positionOfKey(key);
  }

  keyAt(position: RowPosition, key: Tuple): Tuple {
    if (typeof position !== 'number') return unpackKey(this.keyFields, position, 0, key);
    writeUint48(this.numericKey, 0, position);
    return unpackKey(this.keyFields, this.numericKey, NUMERIC_KEY_BYTES - this.keyBytes, key);
  }

  private positionOfKey(key: Tuple): RowPosition {
    const { keyBytes, keyFields } = this;
    if (keyBytes > 0 && keyBytes <= NUMERIC_KEY_BYTES) return numberOf(key.bytes, key.origin, keyBytes);
    const position = new Uint8Array(packedSize(keyFields, key));
    packKey(keyFields, key, position, 0);
    return position;
  }

  private highestRowId(): number {
    const cursor = new TreeCursor(this.clustered.tree, true);
    try {
      cursor.open(undefined, true);
      for (let frame = cursor.step(); frame; frame = cursor.step()) {
        if (cursor.origin !== SUPREMUM) return numberOf(frame.bytes, cursor.origin, ROW_ID_SIZE);
      }
      return 0;
    } finally {
      cursor.close();
    }
  }
}

function numberOf(bytes: Uint8Array, start: number, length: number): number {
  let value = 0;
  for (let index = 0; index < length; index++) value = value * 256 + bytes[start + index];
  return value;
}

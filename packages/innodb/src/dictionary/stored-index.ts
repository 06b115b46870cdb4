import type { Row } from '@handlerton/core';
import { BOUNDS_BYTES, keyPrefix, sameValue } from '@handlerton/core/parts';
import { BTree, type TreeHome } from '../btree/btree.ts';
import { NodeBounds } from '../btree/node-bounds.ts';
import { RecordFinder } from '../btree/record-finder.ts';
import { PredicateLocks } from '../lock/predicate-locks.ts';
import { externalReader } from '../record/external-field.ts';
import type { RecordLayout } from '../record/record-layout.ts';
import { compileDecoder, type RowDecoder } from '../record/row-decoder.ts';
import { Tuple } from '../record/tuple.ts';
import { type IndexShape, sameField } from './index-shape.ts';

/** Ascending inserts leave this share of each clustered leaf free, for rows to grow in. */
const CLUSTERED_RESERVE = 1 / 16;
const MAX_DECODERS = 256;

/** An index of an open table. */
export class StoredIndex implements IndexShape {
  readonly id: number;
  readonly name: string;
  readonly place: number;
  readonly clustered: boolean;
  readonly spatial: boolean;
  readonly layout: RecordLayout;
  readonly keyFields: number;
  readonly uniqueFields: number;
  readonly mergeThreshold: number;
  readonly tree: BTree;
  readonly finder: RecordFinder;
  /** Only a spatial index has them. */
  readonly predicates: PredicateLocks | undefined;
  /** The columns that its records hold whole. */
  readonly covers: readonly number[];
  /** Memory for the record that a write is working on. */
  readonly entry: Tuple = new Tuple();
  /** Memory for a key that is needed only for one search or comparison. */
  readonly probe: Tuple = new Tuple();
  /** Where each field of the clustered key is in its records. */
  private readonly clusteredKeyFields: readonly number[];
  private readonly parsed = new Tuple();
  private readonly decoders = new Map<string, RowDecoder>();

  constructor(shape: IndexShape, clusteredShape: IndexShape, home: TreeHome) {
    this.id = shape.id;
    this.name = shape.name;
    this.place = shape.place;
    this.clustered = shape.clustered;
    this.spatial = shape.spatial;
    this.layout = shape.layout;
    this.keyFields = shape.keyFields;
    this.uniqueFields = shape.uniqueFields;
    this.tree = new BTree(
      home,
      shape.layout,
      shape.keyFields,
      shape.clustered ? home.space.pageSize * CLUSTERED_RESERVE : 0,
      shape.spatial ? BOUNDS_BYTES : 0,
    );
    if (shape.spatial) this.tree.summary = new NodeBounds(this.tree);
    this.predicates = shape.spatial ? new PredicateLocks(home.tableId, home.indexId) : undefined;
    this.mergeThreshold = this.tree.mergeThreshold = shape.mergeThreshold;
    this.finder = new RecordFinder(this.tree);
    const { fields } = shape.layout;
    const whole = fields.filter((field) => field.column >= 0 && field.prefix === 0);
    this.covers = whole.map((field) => field.column).sort((a, b) => a - b);
    const clusteredKey = clusteredShape.layout.fields.slice(0, clusteredShape.keyFields);
    this.clusteredKeyFields = clusteredKey.map((wanted) => fields.findIndex((field) => sameField(field, wanted)));
  }

  /** Decodes those of the columns that it covers. */
  decoderFor(columns: readonly number[]): RowDecoder {
    const signature = columns.join();
    let decoder = this.decoders.get(signature);
    if (decoder === undefined) {
      const wanted = this.layout.fields.flatMap((field, index) =>
        field.prefix === 0 && columns.includes(field.column) ? [index] : [],
      );
      decoder = compileDecoder(this.layout, wanted, externalReader(this.tree.space));
      if (this.decoders.size >= MAX_DECODERS) this.decoders.clear();
      this.decoders.set(signature, decoder);
    }
    return decoder;
  }

  /** Builds the record that a row has in a secondary index. */
  entryOf(row: Row, rowId: number, tuple: Tuple = this.entry): Tuple {
    return this.layout.finish(this.layout.fill(tuple, row, rowId));
  }

  /** Copies the clustered key out of one of its records. */
  clusteredKeyOf(bytes: Uint8Array, origin: number, key: Tuple): Tuple {
    const parsed = this.layout.parse(bytes, origin, this.parsed, this.keyFields);
    const fields = this.clusteredKeyFields;
    key.reset();
    for (let index = 0; index < fields.length; index++) key.addField(parsed, fields[index]);
    return key;
  }

  /** Whether two versions of a row have different bytes in its key. */
  keyDiffers(before: Row, after: Row): boolean {
    for (let index = 0; index < this.keyFields; index++) {
      const { column, prefix } = this.layout.fields[index];
      if (column < 0 || before[column] === after[column]) continue;
      const same =
        prefix === 0
          ? sameValue(before[column], after[column])
          : sameValue(keyPrefix(before[column], prefix), keyPrefix(after[column], prefix));
      if (!same) return true;
    }
    return false;
  }
}

import type {
  IndexedTable,
  IndexTraits,
  KeyPart,
  KeyRange,
  Rectangle,
  Row,
  SpatialTable,
  StatisticalTable,
  Table,
} from '@handlerton/core';
import { keyPartBytes } from '@handlerton/core/parts';
import type { BaseTable } from '../../binder/tree/query.ts';
import type { IndexPart } from '../plan.ts';

/** What an engine says about a table, with guesses where it says nothing. */
export interface TableFacts {
  readonly table: BaseTable;
  readonly rows: number;
  /** Those that the query may use. */
  readonly indexes: readonly IndexFacts[];
  readonly spatialIndexes: readonly IndexFacts[];
  /** The index that a scan follows, if any. */
  readonly clustered: IndexFacts | undefined;
  /** For EXPLAIN: the places of the indexes that any join order could narrow a read by. */
  readonly possibleKeys: Set<number>;
  readonly hasStoredCount: boolean;
  /** Its rows can be read again by position, without a round trip for each. */
  readonly hasPositions: boolean;
  readonly dataBytes: number;
  /** How many different values the column at a place has, if an index tells. */
  distinctValues(column: number): number | undefined;
  /** Some of its rows, or none if the engine has no samples. Always ask for the same columns of a table. */
  sample(columns: readonly number[]): readonly Row[];
  isCurrent(): boolean;
}

export interface IndexFacts extends IndexTraits {
  readonly place: number;
  readonly parts: readonly IndexPart[];
  /** Those of the clustered key that its entries go on with, unless it is unique. */
  readonly extension: readonly IndexPart[];
  readonly unique: boolean;
  readonly keyBytes: number;
  /** The mean number of rows that share a value of the first `parts` parts. */
  rowsPerKey(parts: number): number;
  rowsIn(range: KeyRange): number;
  rowsInWindow(window: Rectangle): number | undefined;
}

const UNKNOWN_ROWS = 1000;
const UNKNOWN_ROWS_PER_KEY = 10;
const UNKNOWN_RANGE_SHARE = 1 / 3;

const SAMPLED_ROWS = 1000;

/** A sample is kept as long as the statistics that it was taken under. */
const samples = new WeakMap<object, readonly Row[]>();

export function factsOf(
  table: BaseTable,
  open: Table & Partial<IndexedTable & StatisticalTable & SpatialTable>,
): TableFacts {
  const statistics = open.statistics?.();
  const rows = Math.max(1, statistics?.rows ?? UNKNOWN_ROWS);

  const all = (open.indexes ?? []).map((traits, place): IndexFacts => {
    const definition = table.schema.indexes[place];
    const unique = definition.kind === 'primary' || definition.kind === 'unique';
    const typed = (part: KeyPart): IndexPart => {
      const { type, nullable } = table.schema.columns[part.column];
      return { ...part, type, nullable };
    };
    const parts = definition.parts.map(typed);
    const isExtended = definition.kind === 'plain' && open.indexes?.some(({ clustered }) => clustered);
    const rowsPerKey = (count: number): number =>
      unique && count === parts.length
        ? 1
        : Math.max(1, statistics?.rowsPerKey?.[place]?.[count - 1] ?? Math.min(rows, UNKNOWN_ROWS_PER_KEY));
    return {
      ...traits,
      place,
      parts,
      extension: isExtended ? (traits.order?.slice(parts.length).map(typed) ?? []) : [],
      unique,
      keyBytes: parts.reduce((bytes, { type, prefix }) => bytes + keyPartBytes(type, prefix), 0),
      rowsPerKey,
      rowsInWindow: (window) => open.estimateWindow?.(place, window),
      rowsIn: (range) =>
        open.estimateRows?.(place, range) ??
        (range.kind === 'equal' ? rowsPerKey(range.key.length) : rows * UNKNOWN_RANGE_SHARE),
    };
  });
  const usable = (...kinds: string[]): IndexFacts[] =>
    all.filter(({ place }) => table.indexes.includes(place) && kinds.includes(table.schema.indexes[place].kind));

  return {
    table,
    rows,
    indexes: usable('primary', 'unique', 'plain'),
    spatialIndexes: open.windowCursor ? usable('spatial') : [],
    clustered: all.find(({ clustered }) => clustered),
    possibleKeys: new Set(),
    hasStoredCount: 'rowCount' in open,
    hasPositions: 'fetch' in open && !all.some(({ batched }) => batched),
    dataBytes: statistics?.dataBytes ?? 0,
    distinctValues(column) {
      const index = all.find(({ parts, order }) => parts[0].column === column && (order || parts.length === 1));
      return index && rows / index.rowsPerKey(1);
    },
    sample(columns) {
      if (!statistics || !open.sampleRows) return [];
      if (!samples.has(statistics)) samples.set(statistics, open.sampleRows(columns, SAMPLED_ROWS));
      return samples.get(statistics) ?? [];
    },
    isCurrent: () => open.statistics?.() === statistics,
  };
}

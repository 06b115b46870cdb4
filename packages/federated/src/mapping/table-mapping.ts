/** A local definition laid over the remote's table: what can be left to the remote, and the SQL that does it. */
import {
  type IndexDefinition,
  type IndexTraits,
  type JsonFormat,
  type KeyPart,
  notSupported,
  type Row,
  type RowLock,
  type TableDefinition,
  type TableStatistics,
} from '@handlerton/core';
import { sameValue } from '@handlerton/core/parts';
import { mismatch } from '../errors.ts';
import { MappedColumn } from './columns.ts';
import { all, equalValue, type MappedPart } from './conditions.ts';
import type { Description, RemoteIndex } from './description.ts';

/** One way through the rows: an index, or the scan. */
export interface Path {
  readonly parts: readonly MappedPart[];
  /** Empty if the remote cannot give the server's order. */
  readonly order: readonly MappedPart[];
  /** No two rows tie in `order`, so a read can go on from its last row. */
  readonly isTotal: boolean;
}

/** The estimate is made once, perhaps while the table is empty. A scan that was taken for cheap would hurt most. */
const FEWEST_ROWS_ASSUMED = 1000;
const WHEN_LOCKED = { wait: '', fail: ' NOWAIT', skip: ' SKIP LOCKED' } as const;

export class TableMapping {
  readonly columns: readonly MappedColumn[];
  /** The key that tells rows apart. Without one, a row is known by all its values. */
  readonly rowKey: readonly MappedPart[] | undefined;
  readonly scan: Path;
  readonly paths: readonly Path[];
  readonly traits: readonly IndexTraits[];

  /** Throws unless the two tables fit. */
  constructor(
    readonly definition: TableDefinition,
    readonly remote: Description,
    json: () => JsonFormat,
  ) {
    this.columns = definition.columns.map((column) => {
      const found = remote.columns.get(column.name.toLowerCase());
      if (!found) throw mismatch(remote.name, `it has no column '${column.name}'`);
      if (column.autoIncrement && !/auto_increment/i.test(found.extra))
        throw mismatch(remote.name, `its column '${column.name}' is not AUTO_INCREMENT`);
      return new MappedColumn(column, found, remote.name, json);
    });
    const unique = definition.indexes.filter(({ kind }) => kind !== 'plain');
    for (const index of unique) this.#checkUnique(index);
    const identifying = unique.find(({ parts }) =>
      parts.every(({ column, prefix }) => !prefix && !definition.columns[column].nullable),
    );
    this.rowKey = identifying?.parts.map((part) => this.#mapped(part));
    const last = this.rowKey?.every(comparesAlike) ? this.rowKey : [];
    this.scan = { parts: [], order: last, isTotal: last.length > 0 };
    this.paths = definition.indexes.map((index) => {
      const parts = index.parts.map((part) => this.#mapped(part));
      const rest = last.filter(({ column }) => !parts.some((part) => part.column === column && !part.prefix));
      const order = parts.every(comparesAlike) ? [...parts, ...rest] : [];
      return { parts, order, isTotal: order.length > 0 && last.length > 0 };
    });
    this.traits = this.paths.map(({ order, isTotal }, place) => {
      const clustered = isTotal && definition.indexes[place] === identifying;
      return {
        order: order.length > 0 ? order.map(({ mapped: _, ...part }) => part) : undefined,
        covers: clustered ? [...this.columns.keys()] : order.flatMap(({ column, prefix }) => (prefix ? [] : column)),
        clustered,
        batched: true,
      };
    });
  }

  statistics({ rows, indexes }: Description = this.remote): TableStatistics {
    const rowsPerKey = this.definition.indexes.map((index) => {
      const names = this.#namesIn(index);
      const twin = indexes.find(({ columns }) => names.every((name, n) => columns[n] === name));
      return twin?.cardinalities.every(Boolean) ? twin.cardinalities.map((count) => Math.max(1, rows / count)) : [];
    });
    return { rows: Math.max(rows, FEWEST_ROWS_ASSUMED), rowsPerKey };
  }

  /** @param tail What comes between the condition and the lock. */
  select(places: readonly number[], condition: string, tail: string, lock: RowLock | undefined): string {
    const list = places.map((place) => this.columns[place].selected).join(', ') || '1';
    const where = condition === 'TRUE' ? '' : ` WHERE ${condition}`;
    return `SELECT ${list} FROM ${this.remote.name}${where}${tail}${lock ? this.#lockClause(lock) : ''}`;
  }

  insert(row: Row): string {
    const written = [...this.columns.entries()].filter(([, { isGenerated }]) => !isGenerated);
    const values = written.map(([place, column]) => column.literal(row[place]));
    return `INSERT INTO ${this.remote.name} (${written.map(([, { name }]) => name).join(', ')}) VALUES (${values.join(', ')})`;
  }

  /** Undefined if there is nothing to write. */
  update(before: Row, after: Row): string | undefined {
    const changes = this.columns.flatMap((column, place) =>
      column.isGenerated || sameValue(before[place], after[place])
        ? []
        : `${column.name} = ${column.literal(after[place])}`,
    );
    if (changes.length === 0) return undefined;
    return `UPDATE ${this.remote.name} SET ${changes.join(', ')} WHERE ${this.#only(before)}`;
  }

  delete(row: Row): string {
    return `DELETE FROM ${this.remote.name} WHERE ${this.#only(row)}`;
  }

  /** The place of the index that the remote's message about a duplicate names, or -1 if it is not declared here. */
  indexNamedIn(message: string): number {
    const isNamed = ({ name }: RemoteIndex): boolean => message.endsWith(`'${name}'`) || message.endsWith(`.${name}'`);
    const names = String(this.remote.indexes.find(isNamed)?.columns.toSorted());
    return this.definition.indexes.findIndex(
      (index) => index.kind !== 'plain' && String(this.#namesIn(index).sort()) === names,
    );
  }

  /** Without a key, any one of the rows that are the same to the byte. */
  #only(row: Row): string {
    if (this.rowKey) return all(this.rowKey.map((part) => equalValue(part, row[part.column])));
    const conditions = this.columns.flatMap((mapped, column) => {
      const { kind } = mapped.definition.type;
      if (kind === 'json') throw notSupported('changing a FEDERATED table that has JSON and no primary key');
      const equal = equalValue({ column, mapped }, row[column]);
      if (kind !== 'text' || row[column] === null) return equal;
      return [equal, `CAST(CONVERT(${mapped.name} USING utf8mb4) AS BINARY) = ${mapped.literal(row[column])}`];
    });
    return `${all(conditions)} LIMIT 1`;
  }

  /** MariaDB lacks FOR SHARE, and MySQL takes NOWAIT after nothing else. */
  #lockClause({ mode, whenLocked = 'wait' }: RowLock): string {
    const shared = whenLocked === 'wait' || this.remote.isMariadb ? ' LOCK IN SHARE MODE' : ' FOR SHARE';
    return (mode === 'shared' ? shared : ' FOR UPDATE') + WHEN_LOCKED[whenLocked];
  }

  #checkUnique(index: IndexDefinition): void {
    const names = this.#namesIn(index);
    if (this.remote.indexes.some(({ unique, columns }) => unique && columns.every((name) => names.includes(name))))
      return;
    throw mismatch(this.remote.name, `it has no unique key on (${names.join(', ')}). Declare a plain KEY instead`);
  }

  #namesIn({ parts }: IndexDefinition): string[] {
    return parts.map(({ column }) => this.definition.columns[column].name.toLowerCase());
  }

  #mapped(part: KeyPart): MappedPart {
    return { ...part, mapped: this.columns[part.column] };
  }
}

function comparesAlike({ mapped }: MappedPart): boolean {
  return mapped.comparesAlike;
}

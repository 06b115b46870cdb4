/** Asks the remote what its table is like. */
import { Branch } from '../remote/branch.ts';
import type { Cluster } from '../remote/cluster.ts';
import { quoteName, quoteText, type RemoteColumn } from './columns.ts';

export interface Description {
  /** Quoted, with its database. */
  readonly name: string;
  /** By lower-case name. */
  readonly columns: ReadonlyMap<string, RemoteColumn>;
  readonly indexes: readonly RemoteIndex[];
  readonly rows: number;
  readonly canRollBack: boolean;
  readonly isMariadb: boolean;
}

export interface RemoteIndex {
  readonly name: string;
  readonly unique: boolean;
  /** In lower case. */
  readonly columns: string[];
  /** How many different values the first n + 1 columns have, or zero if that is not known. */
  readonly cardinalities: number[];
}

const NO_ROLLBACK = /^(MyISAM|MRG_MyISAM|Aria|MEMORY|CSV|ARCHIVE)$/i;

export async function describe(cluster: Cluster, database: string, table: string): Promise<Description> {
  const name = `${quoteName(database)}.${quoteName(table)}`;
  const branch = new Branch(cluster, 'REPEATABLE-READ', undefined);
  try {
    const columns = await branch.ask(`SHOW FULL COLUMNS FROM ${name}`);
    const parts = await branch.ask(`SHOW INDEX FROM ${name}`);
    const [[engine, rows, version] = []] = await branch.ask(
      `SELECT engine, table_rows, VERSION() FROM information_schema.tables WHERE table_schema = ${quoteText(database)} AND table_name = ${quoteText(table)}`,
    );
    return {
      name,
      columns: new Map(
        columns.map(([column, type, collation, , , , extra]) => [column.toLowerCase(), { type, collation, extra }]),
      ),
      indexes: indexesOf(parts),
      rows: Number(rows ?? 0),
      canRollBack: !NO_ROLLBACK.test(engine),
      isMariadb: /MariaDB/.test(version),
    };
  } finally {
    await branch.rollback();
  }
}

function indexesOf(parts: readonly string[][]): RemoteIndex[] {
  const indexes = new Map<string, RemoteIndex>();
  for (const [, nonUnique, name, , column, , cardinality] of parts) {
    const index = indexes.get(name) ?? { name, unique: nonUnique === '0', columns: [], cardinalities: [] };
    indexes.set(name, index);
    index.columns.push(column.toLowerCase());
    index.cardinalities.push(Number(cardinality));
  }
  return [...indexes.values()];
}

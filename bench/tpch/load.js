import { rowsAt, SCHEMA } from './data.js';

const BATCH = 4000;

/** `query(sql, values)` runs a statement in an empty database. */
export async function loadTpch(query, scale) {
  for (const statement of SCHEMA) await query(statement);
  const batches = new Map();
  const flush = (table) => query('insert into ?? values ?', [table, batches.get(table).splice(0)]);
  for (const [table, row] of rowsAt(scale)) {
    if (!batches.has(table)) batches.set(table, []);
    if (batches.get(table).push(row) === BATCH) await flush(table);
  }
  for (const [table, rows] of batches) {
    if (rows.length > 0) await flush(table);
    await query('analyze table ??', [table]);
  }
}

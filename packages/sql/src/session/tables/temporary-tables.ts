import { nameKey, type QualifiedName, type TableSchema } from '../../catalog/schema.ts';

/** The tables of CREATE TEMPORARY TABLE, which only their connection sees. */
export class TemporaryTables {
  /** Rises with every change. */
  version = 0;
  readonly #tables = new Map<string, TableSchema>();

  get(name: QualifiedName): TableSchema | undefined {
    return this.#tables.size === 0 ? undefined : this.#tables.get(nameKey(name));
  }

  /** @param name CREATE TABLE ... SELECT gives its table a private name while it fills it. */
  add(schema: TableSchema, name: QualifiedName = schema): void {
    this.#tables.set(nameKey(name), schema);
    this.version++;
  }

  /** Forgets a table. The caller drops its storage. */
  remove(name: QualifiedName): void {
    this.#tables.delete(nameKey(name));
    this.version++;
  }

  all(): TableSchema[] {
    return [...this.#tables.values()];
  }
}

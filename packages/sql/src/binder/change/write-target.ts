/** Gathers the tables that a write can reach through foreign keys, so that they are locked and opened with it. */
import { indexStartingWith } from '../../catalog/keys.ts';
import { placeOf, type TableSchema } from '../../catalog/schema.ts';
import type { Binding } from '../binding.ts';
import type { ChildLink, LinkedIndex, ParentLink, RowRules, WriteTarget } from '../tree/change.ts';

/** A new row can lack a parent, and a deleted one can have children. An updated one can do both. */
export type WriteKind = 'insert' | 'delete' | 'update';

export class WriteTargets {
  readonly #cascaded = new Map<TableSchema, WriteTarget>();

  constructor(
    private readonly binding: Binding,
    private readonly rulesOf: (schema: TableSchema) => RowRules,
  ) {}

  of(rules: RowRules, use: number, kind: WriteKind): WriteTarget {
    return this.#linked({ ...rules, use, parents: [], children: [] }, kind);
  }

  #linked(target: WriteTarget & { parents: ParentLink[]; children: ChildLink[] }, kind: WriteKind): WriteTarget {
    const { environment } = this.binding;
    const { schema } = target;
    if (schema.definition.temporary || !environment.variable('foreign_key_checks')) return target;

    for (const foreignKey of kind === 'delete' ? [] : schema.foreignKeys) {
      const parent = environment.catalog.relation(foreignKey.parent.database, foreignKey.parent.name);
      const found = parent?.kind === 'table' ? this.#index(parent, foreignKey.parentColumns) : undefined;
      const index = indexOn(schema, foreignKey.columns);
      target.parents.push({ foreignKey, columns: placesOf(schema, foreignKey.columns), index, parent: found });
    }
    for (const { child: childSchema, foreignKey } of kind === 'insert' ? [] : environment.catalog.childrenOf(schema)) {
      const child = this.#index(childSchema, foreignKey.columns);
      const columns = placesOf(schema, foreignKey.parentColumns);
      if (!child || columns.includes(-1)) continue;
      const actions = kind === 'delete' ? [foreignKey.onDelete] : [foreignKey.onDelete, foreignKey.onUpdate];
      const changes = actions.some((action) => action === 'cascade' || action === 'set null');
      const childColumns = placesOf(childSchema, foreignKey.columns);
      const cascaded = changes ? this.#cascadedTo(childSchema) : undefined;
      const index = indexOn(schema, foreignKey.parentColumns);
      target.children.push({ foreignKey, columns, index, child, childSchema, childColumns, target: cascaded });
    }
    return target;
  }

  #cascadedTo(schema: TableSchema): WriteTarget {
    const known = this.#cascaded.get(schema);
    if (known) return known;
    const use = this.binding.use({ relation: schema, access: 'write' });
    const target = { ...this.rulesOf(schema), use, parents: [], children: [] };
    this.#cascaded.set(schema, target);
    return this.#linked(target, 'update');
  }

  #index(schema: TableSchema, columns: readonly string[]): LinkedIndex | undefined {
    const index = indexOn(schema, columns);
    return index === undefined ? undefined : { use: this.binding.use({ relation: schema, access: 'read' }), index };
  }
}

function indexOn(schema: TableSchema, columns: readonly string[]): number | undefined {
  const index = indexStartingWith(schema, columns);
  return index && schema.indexes.indexOf(index);
}

function placesOf(schema: TableSchema, names: readonly string[]): number[] {
  return names.map((name) => placeOf(schema.columns, name));
}

/**
 * Checks the privileges on the tables of a statement, as the binder comes to each. Within a view they are those of its
 * definer, so a table behind views is checked once for each step of the way. The tables that only a foreign key leads
 * to need none.
 */
import type { Privilege } from '../accounts/privileges.ts';
import type { Rights, Routine } from '../accounts/rights.ts';
import { placeOf, type QualifiedName, type ViewSchema } from '../catalog/schema.ts';
import { planAccessDenied, tableAccessDenied, viewAccessDenied } from '../errors/accounts.ts';
import type { DataChangeStatement, InsertStatement, TableName } from '../parser/syntax/index.ts';
import type { ServerSession } from '../session/server-session.ts';
import type { TableUse } from '../session/table-use.ts';

/** Besides SELECT, FOR UPDATE needs one of these. */
const FOR_UPDATE: readonly Privilege[] = ['UPDATE', 'DELETE', 'LOCK TABLES'];

/** Of one statement. It checks a name before that is looked up, so as not to give away what exists. */
export class TablePrivileges {
  /** The only table that the statement changes, with what it needs there at least. */
  #changed: { readonly name: TableName; readonly needs: readonly Privilege[] } | undefined;

  /** @param invoker Undefined if nothing is to be checked, since the statement is only described. */
  constructor(
    private readonly session: ServerSession,
    private readonly invoker: Rights | undefined,
  ) {}

  /** Comes first for a statement that changes rows. It needs SELECT only if it looks at its table's columns. */
  beginChange(node: DataChangeStatement): void {
    if (this.invoker?.unlimited !== false) return;
    if (node.kind === 'insert') {
      const reads = this.#mentions(node.table, [
        node.source.kind === 'rows' && node.source,
        node.onDuplicate?.map(({ value }) => value),
      ]);
      this.#changed = { name: node.table, needs: reads ? [...insertNeeds(node), 'SELECT'] : insertNeeds(node) };
      this.#require(this.#changed.needs, node.table, this.session.database, []);
    } else if (node.from.kind === 'table') {
      const values = node.kind === 'update' ? node.assignments.map(({ value }) => value) : [];
      const reads = this.#mentions(node.from.table, [node.where, node.orderBy, values]);
      const own = node.kind === 'update' ? 'UPDATE' : 'DELETE';
      this.#changed = { name: node.from.table, needs: reads ? [own, 'SELECT'] : [own] };
    }
  }

  /** For a name in FROM. `views` are those that it is within, the outermost first. */
  read(name: TableName, database: string | undefined, views: readonly ViewSchema[], forUpdate: boolean): void {
    this.#require(name === this.#changed?.name ? this.#changed.needs : ['SELECT'], name, database, views);
    if (!forUpdate || views.length > 0) return;
    const held = FOR_UPDATE.find((privilege) => this.invoker?.has(privilege, name.database ?? database, name.name));
    this.#require([held ?? FOR_UPDATE[0]], name, database, views);
  }

  /** For a table whose rows change, and for each view that they change through. */
  change(needs: readonly Privilege[], { relation, through = [] }: TableUse): void {
    for (const [depth, step] of [...through, relation].entries())
      this.#require(needs, step, undefined, through.slice(0, depth));
  }

  /** For a call of a stored function. */
  execute(routine: Routine, views: readonly ViewSchema[]): void {
    const rights = this.#rightsWithin(views);
    if (views.length === 0) rights?.requireOnRoutine('EXECUTE', routine);
    else if (rights?.hasOnRoutine('EXECUTE', routine) === false)
      throw viewAccessDenied(`${views[0].database}.${views[0].name}`);
  }

  /** A plan shows what is within the views that it reads. */
  showPlan(uses: readonly TableUse[]): void {
    const { invoker } = this;
    const isHidden = ({ relation: { kind, database, name } }: TableUse): boolean =>
      invoker?.has(kind === 'view' ? 'SHOW VIEW' : 'SELECT', database, name) === false;
    const withinViews = uses.filter(({ relation, through }) => relation.kind === 'view' || through?.length);
    if (withinViews.some(isHidden)) throw planAccessDenied();
  }

  #require(
    needs: readonly Privilege[],
    written: TableName,
    current: string | undefined,
    views: readonly ViewSchema[],
  ): void {
    const rights = this.#rightsWithin(views);
    const database = written.database ?? current;
    if (!rights || rights.unlimited || database === undefined) return;
    const name: QualifiedName = { database, name: written.name };
    if (views.length === 0 && this.session.temporaryTables.get(name)) return;
    const lacking = needs.find((privilege) => !rights.has(privilege, database, name.name));
    if (!lacking) return;
    throw views.length > 0
      ? viewAccessDenied(`${views[0].database}.${views[0].name}`)
      : tableAccessDenied(lacking, rights.name, name.name);
  }

  #rightsWithin(views: readonly ViewSchema[]): Rights | undefined {
    const definer = views.findLast(({ security }) => security !== 'invoker')?.definer;
    return this.invoker && definer !== undefined ? this.session.shared.accounts.definerRights(definer) : this.invoker;
  }

  /** Whether some syntax names a column that the table has. That may be another table's, which errs on the safe side. */
  #mentions(table: TableName, syntax: unknown): boolean {
    const relation = this.session.tables.resolve(table.database ?? this.session.database ?? '', table.name);
    const columns = relation?.columns.map((column) => (typeof column === 'string' ? { name: column } : column)) ?? [];
    const mentions = (node: unknown): boolean => {
      if (typeof node !== 'object' || node === null) return false;
      const { kind, name, table: qualifier } = node as { kind?: string; name: string; table?: string };
      if (kind === 'column') return placeOf(columns, name) >= 0;
      if (kind === 'star') return qualifier !== undefined;
      return kind !== 'literal' && kind !== 'proposed' && Object.values(node).some(mentions);
    };
    return mentions(syntax);
  }
}

export function insertNeeds({ replace, onDuplicate }: InsertStatement): Privilege[] {
  return replace ? ['INSERT', 'DELETE'] : onDuplicate ? ['INSERT', 'UPDATE'] : ['INSERT'];
}

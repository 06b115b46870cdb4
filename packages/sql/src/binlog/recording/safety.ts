/** Whether a statement's text would do the same on a replica. */
import type { ColumnSchema, TableSchema } from '../../catalog/schema.ts';
import { isBuiltIn } from '../../expressions/functions/registry.ts';
import type { DataChangeStatement, ExpressionNode, TableName, TableNode } from '../../parser/syntax/index.ts';
import type { ServerSession } from '../../session/server-session.ts';

/** What is in a statement's syntax. */
export interface Survey {
  readonly tables: TableName[];
  readonly functions: Set<string>;
  readonly userVariables: Set<string>;
  /** Why a replica could come to another result. */
  hazard: string | undefined;
  /** It calls a stored function, or one of a plugin. */
  callsOut: boolean;
  /** It asks for the time in fractions of a second, which MariaDB and its tools do not read from MySQL's events. */
  needsFractions: boolean;
}

const UNREPEATABLE = new Set(
  `uuid uuid_short random_bytes rand sysdate sleep version user session_user system_user current_user found_rows
  row_count get_lock release_lock release_all_locks is_free_lock is_used_lock aes_encrypt aes_decrypt load_file
  source_pos_wait master_pos_wait`.split(/\s+/),
);

const CLOCKS = /^(now|curtime|(current|utc)_time(stamp)?|localtime(stamp)?)$/;

const surveys = new WeakMap<DataChangeStatement, Survey>();

export function surveyOf(statement: DataChangeStatement): Survey {
  let survey = surveys.get(statement);
  if (!survey) {
    const tables = statement.kind === 'insert' ? [statement.table] : [];
    survey = {
      tables,
      functions: new Set(),
      userVariables: new Set(),
      hazard: undefined,
      callsOut: false,
      needsFractions: false,
    };
    visit(statement, survey);
    surveys.set(statement, survey);
  }
  return survey;
}

function visit(part: unknown, survey: Survey): void {
  if (typeof part !== 'object' || part === null || part instanceof Uint8Array) return;
  const node = part as ExpressionNode | TableNode;
  if (node.kind === 'table') survey.tables.push(node.table);
  else if (node.kind === 'user-variable') survey.userVariables.add(node.name.toLowerCase());
  else if (node.kind === 'system-variable') survey.hazard ??= 'it reads a system variable';
  else if (node.kind === 'call') {
    survey.functions.add(node.name);
    survey.callsOut ||= node.database !== undefined || !isBuiltIn(node.name);
    survey.needsFractions ||= node.args.length > 0 && CLOCKS.test(node.name);
    if (UNREPEATABLE.has(node.name)) survey.hazard ??= `it calls ${node.name.toUpperCase()}()`;
  }
  if ('limit' in part && part.limit) survey.hazard ??= 'it has a LIMIT';
  if ('whenLocked' in part && part.whenLocked !== 'wait') survey.hazard ??= 'it depends on the locks of others';
  for (const child of Object.values(part)) visit(child, survey);
}

/** The tables that it names, or undefined if it reaches anything that its text does not show or a replica lacks. */
export function plainTablesOf(survey: Survey, session: ServerSession): TableSchema[] | undefined {
  const { tables, callsOut, needsFractions } = survey;
  const named = tables.flatMap(
    ({ database = session.database ?? '', name }) => session.tables.resolve(database, name) ?? [],
  );
  const plain = named.filter(
    (relation): relation is TableSchema =>
      relation.kind === 'table' &&
      isLogged(relation, session) &&
      !relation.triggers?.length &&
      relation.columns.every(hasPlainDefault),
  );
  return callsOut || needsFractions || plain.length < named.length ? undefined : plain;
}

function hasPlainDefault({ type, default: stated, onUpdateNow }: ColumnSchema): boolean {
  const takesFractions = (onUpdateNow || stated?.kind === 'now') && 'fractionDigits' in type && type.fractionDigits > 0;
  return stated?.kind !== 'expression' && !takesFractions;
}

/** A replica has neither temporary tables, nor the same system tables, nor those that another system keeps. */
export function isLogged(table: TableSchema, { catalog, engines }: ServerSession): boolean {
  return !table.definition.temporary && !catalog.systemTable(table) && !engines.named(table.engine)?.traits?.external;
}

/** What may go otherwise if a replica meets the rows in another order. The first table is an INSERT's own. */
export function orderHazard(statement: DataChangeStatement, [target]: readonly TableSchema[]): string | undefined {
  if (statement.kind !== 'insert')
    return statement.kind === 'update' && statement.ignore ? 'it is UPDATE IGNORE' : undefined;
  const counter = target.columns.findIndex(({ autoIncrement }) => autoIncrement);
  const uniqueKeys = target.indexes.filter(({ kind }) => kind === 'primary' || kind === 'unique');
  if (statement.onDuplicate && uniqueKeys.length > 1) return 'it is an upsert on a table with several unique keys';
  if (counter >= 0 && target.indexes.every(({ parts }) => parts[0].column !== counter))
    return 'it numbers rows in groups';
  const picksWinners = statement.ignore || statement.replace || statement.onDuplicate;
  const dependsOnOrder = statement.source.kind === 'query' && (counter >= 0 || picksWinners);
  return dependsOnOrder ? 'its result depends on the order of the selected rows' : undefined;
}

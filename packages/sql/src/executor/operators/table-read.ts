/** The operators that call an engine to read. */
import type { IndexRequest, ReadRequest, Value } from '@handlerton/core';
import { keyPrefix } from '@handlerton/core/parts';
import type { BaseTable } from '../../binder/tree/query.ts';
import type { Expression } from '../../expressions/expression.ts';
import { columnsOf, isVolatile, maySuspend } from '../../expressions/traversal.ts';
import { keyRanges } from '../../optimizer/access/key-ranges.ts';
import type { Fetch, IndexScan, Lookup, RangeScan, StoredCount, TableRead } from '../../optimizer/plan.ts';
import { awaited, PACE } from '../code/code.ts';
import type { Emitter } from '../code/emitter.ts';

export function emitTableRead(plan: TableRead, consume: string, emitter: Emitter): string {
  const { code, expressions } = emitter;
  const { table, access } = plan;
  const [cursor, row] = [code.variable(), code.name('row')];
  const conditions = expressions.allTrue(plan.conditions);
  const pushed = plan.pushed.length > 0 ? rowTest(table, plan.pushed, emitter) : undefined;
  const request = requestFor(table, emitter);
  const next = `const ${row} = ${awaited(code, `${cursor}.next()`)};`;
  const visit = `${rowRead(table, request, row, emitter)}
    if (${conditions}) {
      ${request.positions ? `${code.target(table.position)} = ${cursor}.position();` : ''}
      ${consume}
    } ${table.lock ? `else ${cursor}.reject?.();` : ''}`;
  const offer = plan.semiConsistent ? semiConsistentOffer(plan, cursor, emitter) : '';

  if (access.kind === 'scan') {
    return `${cursor} = execution.scan(${table.use}, ${code.constant(request)}, ${cursor});
      ${offer}
      for (;;) {
        ${PACE}
        ${next}
        counters.Handler_read_rnd_next++;
        if (${row} === undefined) break;
        ${visit}
      }`;
  }

  const indexRequest: IndexRequest = { ...request, index: access.index, reverse: access.reverse ?? false };
  const entries = `for (;; counters.${access.reverse ? 'Handler_read_prev' : 'Handler_read_next'}++) {
    ${PACE}
    ${next}
    if (${row} === undefined) break;
    ${visit}
    ${access.kind === 'lookup' && access.unique ? 'break;' : ''}
  }`;
  return `if (${cursor} === undefined) {
      ${cursor} = execution.indexCursor(${table.use}, ${code.constant(indexRequest)}, ${pushed});
      ${offer}
    }
    ${seeks(table, access, (range) => `${cursor}.seek(${range}); ${entries}`, emitter)}`;
}

/** Runs `read` for each range of an index access. */
function seeks(
  table: BaseTable,
  access: IndexScan | Lookup | RangeScan,
  read: (range: string) => string,
  emitter: Emitter,
): string {
  const { code, expressions } = emitter;
  switch (access.kind) {
    case 'index':
      return `counters.${access.reverse ? 'Handler_read_last' : 'Handler_read_first'}++; ${read("{ kind: 'between' }")}`;
    case 'lookup':
      return lookup(table, access, read, emitter);
    case 'range': {
      const range = code.name('range');
      const ranges = code.constant((operands: Value[]) => keyRanges(access, operands));
      return `for (const ${range} of ${ranges}(${expressions.list(access.operands)})) {
        counters.Handler_read_key++;
        ${read(range)}
      }`;
    }
  }
}

/** A value that the column cannot hold exactly matches nothing, and so does NULL, unless under `<=>`. */
function lookup(table: BaseTable, access: Lookup, read: (range: string) => string, emitter: Emitter): string {
  const { code, expressions } = emitter;
  const done = code.name('lookup');
  const values = access.key.map(() => code.temporary());
  const steps = access.key.map(({ expression, convert, matchesNull }, i) => {
    const { prefix } = table.schema.indexes[access.index].parts[i];
    const [value, nearest] = [values[i], code.name('nearest')];
    return `if ((${value} = ${expressions.value(expression)}) !== null) {
      const ${nearest} = ${code.constant(convert)}(${value});
      if (${nearest}.offset !== 0) break ${done};
      ${value} = ${prefix ? `${code.constant(keyPrefix)}(${nearest}.value, ${prefix})` : `${nearest}.value`};
    } ${matchesNull ? '' : `else break ${done};`}`;
  });
  return `${done}: {
    ${steps.join('\n')}
    counters.Handler_read_key++;
    ${read(`{ kind: 'equal', key: [${values.join(', ')}] }`)}
  }`;
}

export function emitFetch({ input, table }: Fetch, consume: string, emitter: Emitter): string {
  const { code } = emitter;
  const row = code.name('row');
  const request = { ...requestFor(table, emitter), positions: false };
  code.forgetReads(table.columns);
  const fetch = `execution.fetch(${table.use}, ${code.read(table.position)}, ${code.constant(request)})`;
  return emitter.rows(
    input,
    `counters.Handler_read_rnd++;
    const ${row} = ${awaited(code, fetch)};
    if (${row} !== undefined) {
      ${rowRead(table, request, row, emitter)}
      ${consume}
    }`,
  );
}

export function emitStoredCount({ table, column }: StoredCount, consume: string, { code }: Emitter): string {
  return `${code.target(column)} = ${awaited(code, `execution.rowCount(${table.use})`)}; ${consume}`;
}

function requestFor(table: BaseTable, { code }: Emitter): ReadRequest {
  const columns = table.columns.flatMap((column, place) => (code.isRead(column) ? place : []));
  return { columns, lock: table.lock, positions: code.isRead(table.position) };
}

function rowRead(table: BaseTable, { columns }: Pick<ReadRequest, 'columns'>, row: string, { code }: Emitter): string {
  return columns.map((place) => `${code.target(table.columns[place])} = ${row}[${place}];`).join(' ');
}

/** Conditions as a `RowTest`, for an engine to call. */
function rowTest(table: BaseTable, conditions: readonly Expression[], emitter: Emitter): string {
  const read = columnsOf(conditions);
  const columns = table.columns.flatMap((column, place) => (read.has(column) ? place : []));
  const body = (): string =>
    `${rowRead(table, { columns }, 'entry', emitter)} return Boolean(${emitter.expressions.allTrue(conditions)});`;
  return `(entry) => ${emitter.code.functionBody(body)}`;
}

function semiConsistentOffer({ table, conditions }: TableRead, cursor: string, emitter: Emitter): string {
  const repeatable = conditions.filter((condition) => !maySuspend(condition) && !isVolatile(condition));
  return `${cursor}.skipLockedUnless?.(${rowTest(table, repeatable, emitter)});`;
}

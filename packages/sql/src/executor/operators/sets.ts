/** The operators that treat their input as a set of rows. */
import { recursionTooDeep } from '../../errors/query-errors.ts';
import type { Append, Distinct, RecursionPlan, SetFilter, WorkingTablePlan } from '../../optimizer/plan.ts';
import { type Emitter, funnelled, hashKeyOfColumns, packed, ROW, replayed } from '../code/emitter.ts';

export function emitAppend({ inputs }: Append, consume: string, emitter: Emitter): string {
  return funnelled(emitter, () => inputs.map((input) => emitter.rows(input, ROW)).join('\n'), consume);
}

export function emitDistinct({ input, columns }: Distinct, consume: string, emitter: Emitter): string {
  const seen = emitter.code.name('seen');
  return `const ${seen} = new Set();
    counters.Created_tmp_tables++;
    ${emitter.rows(input, `if (${isNew(seen, hashKeyOfColumns(emitter, columns))}) { ${consume} }`)}`;
}

function isNew(seen: string, key: string): string {
  return `${seen}.size < ${seen}.add(${key}).size`;
}

/** Counts the other input's rows, then spends those counts on the first input's. */
export function emitSetFilter(
  { operator, all, input, other, columns }: SetFilter,
  consume: string,
  emitter: Emitter,
): string {
  const [counts, key, count] = ['counts', 'key', 'count'].map((prefix) => emitter.code.name(prefix));
  const lookUp = `const ${key} = ${hashKeyOfColumns(emitter, columns)}, ${count} = ${counts}.get(${key}) ?? 0;`;
  const spent = all ? `Math.max(0, ${count} - 1)` : operator === 'intersect' ? '0' : '1';
  const filter = `${lookUp}
    ${counts}.set(${key}, ${spent});
    if (${count} ${operator === 'intersect' ? '>' : '==='} 0) { ${consume} }`;
  return `const ${counts} = new Map();
    counters.Created_tmp_tables++;
    ${emitter.rows(other, `${lookUp} ${counts}.set(${key}, ${count} + 1);`)}
    ${emitter.rows(input, filter)}`;
}

export function emitRecursion(
  { anchor, step, all, columns }: RecursionPlan,
  consume: string,
  emitter: Emitter,
): string {
  const { code } = emitter;
  const [seen, fresh, depth] = ['seen', 'fresh', 'depth'].map((prefix) => code.name(prefix));
  const give = `if (${all ? 'true' : isNew(seen, hashKeyOfColumns(emitter, columns))}) {
    ${fresh}.push([${packed(emitter, columns).join(', ')}]);
    ${ROW}
  }`;
  const produce = (): string => `const ${seen} = new Set();
    let ${fresh} = [];
    ${emitter.rows(anchor, give)}
    for (let ${depth} = 1; ${fresh}.length > 0; ${depth}++) {
      if (${depth} > execution.session.variable('cte_max_recursion_depth')) throw ${code.constant(recursionTooDeep)}(${depth});
      ${code.variableOf(columns)} = ${fresh};
      ${fresh} = [];
      ${emitter.rows(step, give)}
    }`;
  return funnelled(emitter, produce, consume);
}

export function emitWorkingTable({ source, columns }: WorkingTablePlan, consume: string, emitter: Emitter): string {
  return replayed(emitter, emitter.code.variableOf(source), columns, consume);
}

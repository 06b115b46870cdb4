/** The operators that treat their input as a set of rows. */
import { recursionTooDeep } from '../../errors/query-errors.ts';
import { reference } from '../../expressions/index.ts';
import type { Append, Distinct, RecursionPlan, SetFilter, WorkingTablePlan } from '../../optimizer/plan.ts';
import { waited } from '../code/code.ts';
import {
  carriedColumns,
  type Emitter,
  fromSeveralPlaces,
  hashKeyOfColumns,
  replayedBatches,
  rowOf,
} from '../code/emitter.ts';
import { RowFilter, type SetRule } from '../structures/row-filter.ts';
import { TemporaryRows } from '../structures/temporary-rows.ts';

export function emitAppend({ inputs }: Append, consume: string, emitter: Emitter): string {
  const produce = (give: string): string => inputs.map((input) => emitter.rows(input, give)).join('\n');
  return fromSeveralPlaces(emitter, inputs.length, produce, consume);
}

export function emitDistinct(plan: Distinct, consume: string, emitter: Emitter): string {
  return filtered(plan, { operator: 'except', all: false }, consume, emitter);
}

export function emitSetFilter(plan: SetFilter, consume: string, emitter: Emitter): string {
  return filtered(plan, { operator: plan.operator, all: plan.all }, consume, emitter);
}

function filtered(plan: Distinct | SetFilter, rule: SetRule, consume: string, emitter: Emitter): string {
  const { code } = emitter;
  const [filter, key, verdict] = ['filter', 'key', 'verdict'].map((prefix) => code.name(prefix));
  const hashKey = hashKeyOfColumns(emitter, plan.columns);
  const kept = carriedColumns(emitter, plan.input, plan.columns.map(reference));
  const produce = (give: string): string => {
    const spared = plan.kind === 'distinct' && plan.lenient ? `${filter}.spares() || ` : '';
    const test = `let ${key};
      const ${verdict} = ${spared}${filter}.admits(${key} = ${hashKey});
      if (${verdict} === true) { ${give} }
      else if (${verdict} === undefined) ${waited(code, `${filter}.defer(${key}, ${rowOf(emitter, kept)})`)}`;
    return `const ${filter} = new ${code.constant(RowFilter)}(execution, ${code.constant(plan)}, ${code.constant(rule)});
      ${plan.kind === 'set-filter' ? emitter.rows(plan.other, waited(code, `${filter}.count(${hashKey})`)) : ''}
      ${emitter.rows(plan.input, test)}
      if (${filter}.hasDeferred) ${replayedBatches(emitter, `${filter}.remaining()`, kept, give)}`;
  };
  return fromSeveralPlaces(emitter, 2, produce, consume);
}

/** Each round reads the rows that the one before added. The two tables take turns, and so do their owners. */
export function emitRecursion(plan: RecursionPlan, consume: string, emitter: Emitter): string {
  const { anchor, step, all, columns } = plan;
  const { code } = emitter;
  const [seen, fresh, depth] = ['seen', 'fresh', 'depth'].map((prefix) => code.name(prefix));
  const table = (turn: string): string =>
    `new ${code.constant(TemporaryRows)}(execution, ${turn} % 2 ? ${code.constant(step)} : ${code.constant(plan)})`;
  const produce = (give: string): string => {
    const add = `if (${all ? 'true' : `${seen}.size < ${seen}.add(${hashKeyOfColumns(emitter, columns)}).size`}) {
      ${waited(code, `${fresh}.add(${rowOf(emitter, columns)})`)}
      ${give}
    }`;
    return `const ${seen} = new Set();
      let ${fresh} = ${table('0')};
      counters.Created_tmp_tables++;
      ${emitter.rows(anchor, add)}
      for (let ${depth} = 1; ${fresh}.size > 0; ${depth}++) {
        if (${depth} > execution.session.variable('cte_max_recursion_depth')) throw ${code.constant(recursionTooDeep)}(${depth});
        ${code.variableOf(columns)} = ${fresh};
        ${fresh} = ${table(depth)};
        ${emitter.rows(step, add)}
      }`;
  };
  return fromSeveralPlaces(emitter, 2, produce, consume);
}

export function emitWorkingTable({ source, columns }: WorkingTablePlan, consume: string, emitter: Emitter): string {
  return replayedBatches(emitter, `${emitter.code.variableOf(source)}.read()`, columns, consume);
}

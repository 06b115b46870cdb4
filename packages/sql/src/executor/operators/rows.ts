/** The operators that make, test, extend and keep single rows. */
import type { Computed, TableFunction } from '../../binder/tree/query.ts';
import { isVolatile } from '../../expressions/traversal.ts';
import type { Filter, Materialize, Project, SharedPlan, ValuesPlan } from '../../optimizer/plan.ts';
import { waited } from '../code/code.ts';
import { type Emitter, keptColumns, replayed, replayedBatches, rowOf } from '../code/emitter.ts';
import { TemporaryRows } from '../structures/temporary-rows.ts';

export function emitValues({ columns, rows }: ValuesPlan, consume: string, emitter: Emitter): string {
  if (rows.length === 1 && columns.length === 0) return consume;
  return replayed(emitter, `[${rows.map((row) => emitter.expressions.list(row)).join(', ')}]`, columns, consume);
}

export function emitTableFunction(
  { columns, argument, rows }: TableFunction,
  consume: string,
  emitter: Emitter,
): string {
  return replayed(emitter, `${emitter.code.constant(rows)}(${emitter.expressions.value(argument)})`, columns, consume);
}

export function emitFilter({ input, conditions }: Filter, consume: string, emitter: Emitter): string {
  return emitter.rows(input, `if (${emitter.expressions.allTrue(conditions)}) { ${consume} }`);
}

/** A column that nothing reads is not worked out, unless doing so has an effect. */
export function emitProject({ input, computed }: Project, consume: string, emitter: Emitter): string {
  const { code, expressions } = emitter;
  const isWanted = ({ column, expression }: Computed): boolean => code.isRead(column) || isVolatile(expression);
  const assignments = computed
    .filter(isWanted)
    .map(({ column, expression }) => `${code.target(column)} = ${expressions.value(expression)};`);
  return emitter.rows(input, `${assignments.join('\n')} ${consume}`);
}

export function emitMaterialize(plan: Materialize, consume: string, emitter: Emitter): string {
  const { code } = emitter;
  const rows = code.variable();
  const kept = keptColumns(emitter, plan.input);
  return `if (${rows} === undefined) {
      ${rows} = new ${code.constant(TemporaryRows)}(execution, ${code.constant(plan)});
      counters.Created_tmp_tables++;
      ${emitter.rows(plan.input, waited(code, `${rows}.add(${rowOf(emitter, kept)})`))}
    }
    ${replayedBatches(emitter, `${rows}.read()`, kept, consume)}`;
}

/** Whichever reference runs first fills the table, with all its columns. */
export function emitShared({ input, from, columns }: SharedPlan, consume: string, emitter: Emitter): string {
  const { code, expressions } = emitter;
  const fill = code.subroutineOf(
    from,
    () => `const rows = new ${code.constant(TemporaryRows)}(execution, ${code.constant(from)});
      counters.Created_tmp_tables++;
      ${emitter.rows(input, waited(code, `rows.add(${rowOf(emitter, from)})`))}
      return rows;`,
  );
  return replayedBatches(emitter, `${expressions.once(input, fill)}.read()`, columns, consume);
}

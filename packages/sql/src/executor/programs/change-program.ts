import type { Assignment, ChangedTable, Delete, Update } from '../../binder/tree/change.ts';
import type { BaseTable, Computed } from '../../binder/tree/query.ts';
import type { Expression } from '../../expressions/expression.ts';
import { constant, reference } from '../../expressions/index.ts';
import { isJoined } from '../../optimizer/change.ts';
import type { Optimizer } from '../../optimizer/optimizer.ts';
import { type Plan, projected, SINGLE_ROW } from '../../optimizer/plan.ts';
import type { Completion } from '../../session/result.ts';
import type { Program } from '../code/code.ts';
import { type Emitter, packed } from '../code/emitter.ts';
import { PlanEmitter } from '../plan-emitter.ts';
import { Changer } from '../write/changer.ts';
import { writerMaker } from '../write/guarded-writer.ts';

export function changeProgram(statement: Update | Delete, optimizer: Optimizer): Program<unknown, Completion> {
  const emitter = new PlanEmitter(optimizer);
  const plan = optimizer.change(statement);
  const assignments = statement.kind === 'update' ? statement.targets.map((target) => target.assignments) : [];
  const body = isJoined(statement)
    ? joinedChanges(statement.targets, assignments, plan, emitter)
    : emitter.rows(plan, rowChange(statement.targets[0], 0, assignments[0], emitter));
  const program = emitter.code.compile<Changer>(body);
  const makers = statement.targets.map(({ target }) => writerMaker(target, optimizer));
  return function* (execution) {
    const changer = new Changer(
      statement,
      execution,
      makers.map((writerFor) => writerFor(execution)),
    );
    yield* program(execution, changer);
    return changer.finish();
  };
}

/** Each assignment is made to its column's variable, so the next one sees it. With none, the row is deleted. */
function rowChange(
  { table }: ChangedTable,
  target: number,
  assignments: readonly Assignment[] | undefined,
  emitter: Emitter,
): string {
  const { code, expressions } = emitter;
  const [row, position] = [`[${packed(emitter, table.columns).join(', ')}]`, code.read(table.position)];
  if (!assignments) return `yield* output.delete(${target}, ${position}, ${row});`;
  const assigned = assignments.map(
    ({ column, value }) => `${code.target(table.columns[column])} = ${expressions.value(value)};`,
  );
  return `const before = ${row};
    ${assigned.join('\n')}
    yield* output.update(${target}, ${position}, before, ${row});`;
}

/** The whole join runs first, and keeps positions and new values. Then each row is read again and changed once. */
function joinedChanges(
  targets: readonly ChangedTable[],
  assignments: readonly (readonly Assignment[])[],
  join: Plan,
  emitter: Emitter,
): string {
  const newValues: Computed[] = [];
  const changes = targets.map((target, i) => {
    const { table } = target;
    const position = emitter.code.read(table.position);
    const kept = assignments[i]?.map(({ column, value }): Assignment => {
      const holder = { ...table.columns[column] };
      newValues.push({ column: holder, expression: ifRowExists(table, value) });
      return { column, value: reference(holder) };
    });
    return `if (${position} !== null && output.isFirstVisit(${i}, ${position})) {
      ${emitter.rows({ kind: 'fetch', input: SINGLE_ROW, table }, rowChange(target, i, kept, emitter))}
    }`;
  });
  return emitter.rows({ kind: 'materialize', input: projected(join, newValues) }, changes.join('\n'));
}

/** An outer join's row of NULLs is not changed, so its new value must not be worked out and complained of. */
function ifRowExists({ position }: BaseTable, value: Expression): Expression {
  const typed = { type: value.type, nullable: true };
  const condition: Expression = { ...typed, kind: 'null-test', operand: reference(position), negated: true };
  return { ...typed, kind: 'case', branches: [{ condition, result: value }], otherwise: constant(null, value.type) };
}

/** EXPLAIN: plans a statement as if to run it, and gives the plan as the result. */
import { notSupported, type Row, resultOf, type Task } from '@handlerton/core';
import { bindChange, bindSelectStatement } from '../binder/binder.ts';
import type { Binding } from '../binder/binding.ts';
import type { Change } from '../binder/tree/change.ts';
import type { Query } from '../binder/tree/query.ts';
import type { Program } from '../executor/code/code.ts';
import { packed } from '../executor/code/emitter.ts';
import type { Execution } from '../executor/execution.ts';
import { PlanEmitter } from '../executor/plan-emitter.ts';
import type { Probe } from '../executor/probe.ts';
import type { Optimizer } from '../optimizer/optimizer.ts';
import { type Plan, SINGLE_ROW } from '../optimizer/plan.ts';
import type { ExplainStatement } from '../parser/syntax/index.ts';
import type { Completion, ResultColumn, ResultSink } from '../session/result.ts';
import { type Block, BlockWriter } from './blocks.ts';
import { Survey } from './survey.ts';
import { blockJson, TRADITIONAL_COLUMNS, textColumn, traditionalRows } from './traditional.ts';
import { TreeWriter, treeText } from './tree.ts';

const ONE_COLUMN: readonly ResultColumn[] = [textColumn('EXPLAIN', 16383)];

export function bindExplain(
  { statement, analyze, format = analyze ? 'tree' : 'traditional' }: ExplainStatement,
  binding: Binding,
): { columns: readonly ResultColumn[]; compile(optimizer: Optimizer): Program<ResultSink, Completion> } {
  if (analyze && format !== 'tree') throw notSupported(`EXPLAIN ANALYZE with FORMAT=${format.toUpperCase()}`);
  if (analyze && statement.kind !== 'query') throw notSupported('EXPLAIN ANALYZE of a statement that changes rows');
  const subject =
    statement.kind === 'query' ? bindSelectStatement(statement, binding).query : bindChange(statement, binding);
  binding.privileges.showPlan(binding.uses);
  const columns = format === 'traditional' ? TRADITIONAL_COLUMNS : ONE_COLUMN;
  // The plan is for these values, and is shown with them.
  binding.assume(() => false);

  function* rowsOf(optimizer: Optimizer, execution: Execution): Task<Row[]> {
    optimizer.planning.showsEstimates = true;
    const { plan, cost } = planOf(subject, optimizer);
    const probes = analyze && !isChange(subject) ? yield* measured(subject, plan, optimizer, execution) : undefined;
    const survey = new Survey(plan, optimizer, execution.parameters);
    if (format === 'tree') {
      const nodes = new TreeWriter(survey, probes).nodesOf(plan);
      return [[treeText(isChange(subject) ? [{ label: changeLabel(subject), children: nodes }] : nodes)]];
    }
    const block = withType(new BlockWriter(survey).block(plan, 1, 'SIMPLE'), subject);
    return format === 'json'
      ? [[JSON.stringify(blockJson(block, survey.text, cost), undefined, 2)]]
      : traditionalRows(block);
  }

  return {
    columns,
    compile: (optimizer) =>
      function* (execution, sink) {
        const rows = yield* rowsOf(optimizer, execution);
        sink.columns(columns);
        for (const row of rows) yield* resultOf(sink.row(row));
        return { affectedRows: 0 };
      },
  };
}

function isChange(subject: Query | Change): subject is Change {
  return subject.kind === 'insert' || subject.kind === 'update' || subject.kind === 'delete';
}

function planOf(subject: Query | Change, optimizer: Optimizer): { plan: Plan; cost?: number } {
  if (!isChange(subject)) return optimizer.query(subject);
  if (subject.kind !== 'insert') return { plan: optimizer.change(subject) };
  return subject.source.kind === 'query' ? optimizer.query(subject.source.query) : { plan: SINGLE_ROW };
}

/** Runs the query, with all its columns worked out and thrown away. */
function* measured(query: Query, plan: Plan, optimizer: Optimizer, execution: Execution): Task<Map<Plan, Probe>> {
  const probes = new Map<Plan, Probe>();
  const emitter = new PlanEmitter(optimizer, probes);
  const program = emitter.code.compile(emitter.rows(plan, `${packed(emitter, query.columns).join(', ')};`));
  yield* program(execution, undefined);
  return probes;
}

function changeLabel(change: Change): string {
  if (change.kind === 'insert')
    return `${change.onConflict === 'replace' ? 'Replace' : 'Insert'} into ${change.target.schema.name}`;
  return `${change.kind === 'update' ? 'Update' : 'Delete from'} ${change.targets.map(({ table }) => table.alias).join(', ')}`;
}

function withType(block: Block, subject: Query | Change): Block {
  const typed = { ...block, type: block.inner.length > 0 ? 'PRIMARY' : 'SIMPLE' };
  if (!isChange(subject)) return typed;
  if (subject.kind !== 'insert') return { ...block, type: subject.kind.toUpperCase() };
  const line = { table: subject.target.schema.name, type: 'ALL', extra: [], conditions: [] };
  const type = subject.onConflict === 'replace' ? 'REPLACE' : 'INSERT';
  return { id: 1, type, lines: [line], steps: [], inner: subject.source.kind === 'query' ? [typed] : [] };
}

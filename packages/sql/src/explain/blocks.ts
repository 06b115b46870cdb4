/** A plan as MySQL's traditional EXPLAIN has it: query blocks, each a list of tables in the order of their join. */
import type { Expression } from '../expressions/expression.ts';
import type { Plan } from '../optimizer/plan.ts';
import { inputsOf } from './plan-parts.ts';
import { isResult, type Survey } from './survey.ts';
import { type TableLine, tableLine } from './table-line.ts';

export interface Block {
  /** Null for the result of a set operation. */
  readonly id: number | null;
  type: string;
  readonly lines: TableLine[];
  /** What stands in place of its tables, if it reads none. */
  message?: string;
  /** Its steps after the joins, and whether each needs a temporary table or a sort. */
  readonly steps: { readonly name: string; readonly temporary?: boolean; readonly filesort?: boolean }[];
  /** Its derived tables, subqueries and the later inputs of its set operation. */
  readonly inner: Block[];
}

const BUFFERS = { 'hash-join': 'hash join', 'block-join': 'Block Nested Loop', 'batched-join': 'Batched Key Access' };

export class BlockWriter {
  readonly #listed = new Set<Plan>();

  constructor(private readonly survey: Survey) {}

  block(plan: Plan, id: number, type: string): Block {
    const block: Block = { id, type, lines: [], steps: [], inner: [] };
    this.#listed.add(plan);
    this.#add(plan, block);
    if (block.lines.length === 0) block.message ??= 'No tables used';
    if (block.message) block.lines.length = 0;
    return block;
  }

  #add(plan: Plan, block: Block): void {
    const { lines, steps } = block;
    const inputs = (): void => {
      for (const input of inputsOf(plan)) this.#add(input, block);
    };
    switch (plan.kind) {
      case 'table-read':
        lines.push(tableLine(plan, this.survey));
        if (plan.access.kind === 'range' && this.survey.rangesOf(plan.access)?.length === 0)
          block.message = 'Impossible WHERE';
        break;
      case 'stored-count':
        block.message = 'Select tables optimized away';
        break;
      case 'table-function':
        lines.push({ ...scanOf(plan.name, plan), extra: [`Table function: ${plan.name}`] });
        break;
      case 'filter':
        inputs();
        if (plan.conditions.some((one) => this.#isNeverTrue(one))) block.message = 'Impossible WHERE';
        else if (!['aggregate', 'values'].includes(plan.input.kind)) addConditions(lines.at(-1), plan.conditions);
        break;
      case 'nested-loop':
      case 'hash-join':
      case 'block-join':
      case 'batched-join':
        this.#join(plan, block);
        break;
      case 'aggregate':
        inputs();
        if (plan.input.kind === 'limit' && !block.type.startsWith('DEPENDENT'))
          block.message = 'Select tables optimized away';
        if (plan.grouping.keys.length > 0) steps.push({ name: 'grouping_operation', temporary: !plan.streaming });
        break;
      case 'distinct':
        if (plan.input.kind === 'append') this.#setOperation('union', plan.input.inputs, true, block);
        else {
          inputs();
          steps.push({ name: 'duplicates_removal', temporary: true });
        }
        break;
      case 'sort':
      case 'window':
        inputs();
        this.#sorted(plan.kind === 'sort' ? 'ordering_operation' : 'windowing', block);
        break;
      case 'append':
      case 'recursion':
        this.#setOperation('union', inputsOf(plan), plan.kind === 'recursion' && !plan.all, block);
        break;
      case 'set-filter':
        this.#setOperation(plan.operator, inputsOf(plan), true, block);
        break;
      case 'derived':
        if (plan.input.kind === 'working-table') lines.push({ ...scanOf(plan.alias, plan), extra: ['Recursive'] });
        else if (isResult(plan)) inputs();
        else this.#derived(plan, block);
        break;
      default:
        inputs();
    }
    for (const { plan: its, number, dependent, volatile } of this.survey.subqueriesOf(plan)) {
      const type = dependent ? 'DEPENDENT SUBQUERY' : volatile ? 'UNCACHEABLE SUBQUERY' : 'SUBQUERY';
      if (!this.#listed.has(its)) block.inner.push(this.block(its, number, type));
    }
  }

  /** A hash join lists the table that it keeps first, as MySQL does, unless the kind of join fixes the order. */
  #join(plan: Plan & { kind: keyof typeof BUFFERS | 'nested-loop' }, block: Block): void {
    const { lines } = block;
    const isTurned = plan.kind === 'hash-join' && plan.swapped;
    this.#add(isTurned ? plan.inner : plan.outer, block);
    const [before, first] = [lines.at(-1), lines.length];
    this.#add(isTurned ? plan.outer : plan.inner, block);
    if (plan.kind === 'block-join') addConditions(lines.at(-1), plan.conditions);
    if (plan.kind === 'hash-join') addConditions(lines.at(-1), [...plan.equalities, ...plan.conditions]);
    if (plan.join === 'anti') lines.at(-1)?.extra.push('Not exists');
    if (plan.join === 'semi') lines.at(-1)?.extra.push(before ? `FirstMatch(${before.table})` : 'FirstMatch');
    if (plan.kind !== 'nested-loop') lines[first]?.extra.push(`Using join buffer (${BUFFERS[plan.kind]})`);
  }

  #sorted(name: string, block: Block): void {
    const last = block.inner.at(-1);
    (last?.id === null ? last : block).steps.push({ name, filesort: true });
  }

  #derived(plan: Plan & { kind: 'derived' }, block: Block): void {
    const id = this.survey.numberOf(plan.input) as number;
    const source = plan.input.kind === 'shared' ? plan.input.input : plan.input;
    block.lines.push(scanOf(`<derived${id}>`, plan));
    if (!this.#listed.has(source))
      block.inner.push(this.block(source, id, plan.dependent ? 'DEPENDENT DERIVED' : 'DERIVED'));
  }

  #setOperation(operator: string, [first, ...others]: readonly Plan[], hasResult: boolean, block: Block): void {
    const type = operator.toUpperCase();
    this.#add(first, block);
    const later = others.map((input) => this.block(input, this.survey.numberOf(input) as number, type));
    block.inner.push(...later);
    if (!hasResult) return;
    const table = `<${operator}${[block, ...later].map(({ id }) => id).join(',')}>`;
    const lines = [{ table, type: 'ALL', extra: [], conditions: [] }];
    block.inner.push({
      id: null,
      type: `${type} RESULT`,
      lines,
      steps: [{ name: 'duplicates_removal', temporary: true }],
      inner: [],
    });
  }

  #isNeverTrue(condition: Expression): boolean {
    const value = this.survey.valueOf(condition);
    return value !== undefined && !value;
  }
}

function scanOf(table: string, { estimate }: Plan): TableLine {
  const rows = Math.max(1, Math.round(estimate?.rows ?? 1));
  return { table, type: 'ALL', rows, filtered: 100, cost: estimate?.cost, extra: [], conditions: [] };
}

function addConditions(line: TableLine | undefined, conditions: readonly Expression[]): void {
  if (!line || conditions.length === 0) return;
  if (!line.extra.includes('Using where'))
    line.extra.splice(['Using index condition', 'Recursive'].includes(line.extra[0]) ? 1 : 0, 0, 'Using where');
  line.conditions.push(...conditions);
}

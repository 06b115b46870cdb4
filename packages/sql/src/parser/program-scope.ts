import {
  declaredTwice,
  noSuchTriggerRow,
  notWithinStatement,
  type ProcedureOnlyAct,
  triggerRowReadOnly,
  undeclared,
} from '../errors/programs.ts';
import type { ColumnNode, ConditionNode, CursorNode, LocalNode, ProgramHead, SlotNode } from './syntax/index.ts';

interface Declared {
  variable: number;
  condition: ConditionNode;
  cursor: CursorNode;
}

interface Label {
  readonly name: string | undefined;
  readonly number: number;
  readonly isLoop: boolean;
}

/** The names that a stored program has declared, up to where the parser has come. They all ignore case. */
export class ProgramScope {
  readonly slots: SlotNode[] = [];
  forbidden: ProcedureOnlyAct | undefined;
  returns = false;
  /** For each open block, what it declares, by kind and name. */
  readonly #blocks: Map<string, Declared[keyof Declared]>[] = [new Map()];
  #labels: Label[] = [];
  #labelCount = 0;

  constructor(readonly head: ProgramHead) {
    for (const { name } of head.kind === 'trigger' ? [] : head.parameters) {
      if (this.#find('variable', name) !== undefined) throw declaredTwice('parameter', name);
      this.declareVariable({ kind: 'parameter', name });
    }
  }

  inBlock<Node>(rule: () => Node): Node {
    this.#blocks.push(new Map());
    const node = rule();
    this.#blocks.pop();
    return node;
  }

  underLabel<Node>(name: string | undefined, isLoop: boolean, rule: (label: number) => Node): Node {
    const key = name?.toLowerCase();
    if (name !== undefined && this.#labels.some((label) => label.name === key)) throw declaredTwice('label', name);
    const number = this.#labelCount++;
    this.#labels.push({ name: key, number, isLoop });
    const node = rule(number);
    this.#labels.pop();
    return node;
  }

  /** A handler cannot jump to the labels around it. */
  inHandler<Node>(rule: () => Node): Node {
    const outer = this.#labels;
    this.#labels = [];
    const node = rule();
    this.#labels = outer;
    return node;
  }

  label(name: string, mustBeLoop: boolean): number {
    const label = this.#labels.find((each) => each.name === name.toLowerCase());
    if (!label || (mustBeLoop && !label.isLoop)) throw undeclared('label', name);
    return label.number;
  }

  declare<What extends keyof Declared>(what: What, name: string, meaning: Declared[What]): void {
    const block = this.#blocks[this.#blocks.length - 1];
    const key = `${what} ${name.toLowerCase()}`;
    if (block.has(key)) throw declaredTwice(what, name);
    block.set(key, meaning);
  }

  declareVariable(slot: SlotNode): LocalNode {
    this.declare('variable', slot.name, this.slots.length);
    return { kind: 'local', name: slot.name, slot: this.slots.push(slot) - 1 };
  }

  declared<What extends keyof Declared>(what: What, name: string): Declared[What] {
    const meaning = this.#find(what, name);
    if (meaning === undefined) throw undeclared(what, name);
    return meaning;
  }

  /** The variable, or the column of a trigger's row, that a name stands for. Either hides a table's column. */
  local({ database, table, name }: ColumnNode): LocalNode | undefined {
    const slot = table === undefined ? this.#find('variable', name) : database ? undefined : this.#field(table, name);
    if (slot === undefined) return undefined;
    const { kind } = this.slots[slot];
    const isAfter = this.head.kind === 'trigger' && this.head.timing === 'after';
    return { kind: 'local', name, slot, readOnly: kind === 'old' || (kind === 'new' && isAfter) };
  }

  /** Notes that the program may set a slot. */
  mayAssign({ slot, readOnly }: LocalNode): void {
    const { kind, name } = this.slots[slot];
    if (kind === 'new' && !readOnly) this.slots[slot] = { kind, name, assigned: true };
  }

  /** As `local`, for the left side of an assignment. */
  target(column: ColumnNode): LocalNode | undefined {
    if (this.head.kind === 'trigger' && column.table?.toLowerCase() === 'old') throw triggerRowReadOnly('old');
    const local = this.local(column);
    if (local?.readOnly) throw triggerRowReadOnly('new');
    if (local) this.mayAssign(local);
    return local;
  }

  /** The program does something that only a procedure may. */
  does(act: ProcedureOnlyAct): void {
    if (this.head.kind !== 'procedure') throw notWithinStatement(act);
    this.forbidden ??= act;
  }

  #field(table: string, name: string): number | undefined {
    const kind = table.toLowerCase();
    if (this.head.kind !== 'trigger' || (kind !== 'old' && kind !== 'new')) return undefined;
    if (this.head.event === (kind === 'old' ? 'insert' : 'delete')) throw noSuchTriggerRow(kind, this.head.event);
    const known = this.slots.findIndex((slot) => slot.kind === kind && slot.name.toLowerCase() === name.toLowerCase());
    return known >= 0 ? known : this.slots.push({ kind, name }) - 1;
  }

  #find<What extends keyof Declared>(what: What, name: string): Declared[What] | undefined {
    const key = `${what} ${name.toLowerCase()}`;
    return this.#blocks.findLast((block) => block.has(key))?.get(key) as Declared[What] | undefined;
  }
}

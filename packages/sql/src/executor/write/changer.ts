import type { Row, RowPosition, Task, Value } from '@handlerton/core';
import type { HashKey } from '@handlerton/core/parts';
import { hashKeyOf } from '@handlerton/core/parts';
import type { Delete, Update } from '../../binder/tree/change.ts';
import type { Completion } from '../../session/result.ts';
import type { Execution } from '../execution.ts';
import { applyStrictMode, ignoringRefusal } from './statement-writes.ts';
import { TableWriter } from './table-writer.ts';

/** One execution of UPDATE or DELETE: changes the rows that the plan finds, and counts. Targets go by their place. */
export class Changer {
  readonly #writers: readonly TableWriter[];
  readonly #visited: Set<HashKey>[] = [];
  #matched = 0;
  #changed = 0;

  constructor(
    private readonly statement: Update | Delete,
    private readonly execution: Execution,
  ) {
    this.#writers = statement.targets.map(({ target }) => new TableWriter(target, execution));
    applyStrictMode(execution.session, statement.ignore);
  }

  /** A join may come to a row several times, and only the first counts. */
  isFirstVisit(target: number, position: RowPosition): boolean {
    const key =
      typeof position === 'number' ? position : hashKeyOf({ kind: 'binary', form: 'large', length: 0 })(position);
    this.#visited[target] ??= new Set();
    return this.#visited[target].size < this.#visited[target].add(key).size;
  }

  *update(target: number, position: RowPosition, before: Row, after: Value[]): Task<void> {
    const writer = this.#writers[target];
    const { assignments } = (this.statement as Update).targets[target];
    if (writer.checks.completeChange(before, after, assignments))
      yield* this.#counted(writer, writer.update(position, before, after));
    this.execution.session.diagnostics.row = ++this.#matched + 1;
  }

  *delete(target: number, position: RowPosition, row: Row): Task<void> {
    const writer = this.#writers[target];
    yield* this.#counted(writer, writer.delete(position, row));
  }

  finish(): Completion {
    if (this.statement.kind === 'delete') return { affectedRows: this.#changed };
    const { diagnostics, givenInsertId } = this.execution.session;
    const info = `Rows matched: ${this.#matched}  Changed: ${this.#changed}  Warnings: ${diagnostics.warningCount}`;
    return { affectedRows: this.#changed, matchedRows: this.#matched, insertId: givenInsertId, info };
  }

  *#counted(writer: TableWriter, write: Task<void>): Task<void> {
    if (!this.statement.ignore) yield* write;
    else if (!(yield* ignoringRefusal(writer, write))) return;
    this.#changed++;
  }
}

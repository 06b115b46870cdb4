import type { ClockType, Row, Value } from '@handlerton/core';
import { sameValue } from '@handlerton/core/parts';
import type { Assignment, RowRules } from '../../binder/tree/change.ts';
import { checkViolated, nullNotAllowed } from '../../errors/write-errors.ts';
import type { Environment } from '../../expressions/environment.ts';
import { evaluate } from '../../expressions/evaluate.ts';
import { currentTime, zeroValue } from '../../expressions/index.ts';
import { RowFrame } from './row-frame.ts';

/** Makes rows obey their table's own rules: NOT NULL, generated columns, ON UPDATE and CHECK. */
export class RowChecks {
  readonly #frame: RowFrame;

  constructor(
    private readonly rules: RowRules,
    private readonly environment: Environment,
  ) {
    this.#frame = new RowFrame([], rules.columns);
  }

  /**
   * Fills in the generated columns, and deals with NULL where it is not allowed: an error if `refuseNull`, and
   * otherwise a complaint and the type's zero. The AUTO_INCREMENT column of a new row is left for later.
   */
  complete(row: Value[], isNew: boolean, refuseNull = false): void {
    const { columns } = this.rules.schema;
    for (let i = 0; i < columns.length; i++) {
      if (row[i] !== null || columns[i].nullable || columns[i].generated) continue;
      if (!(isNew && columns[i].autoIncrement)) row[i] = this.#insteadOfNull(i, refuseNull);
    }
    this.#frame.row = row;
    for (const { column, value } of this.rules.generated) {
      row[column] = evaluate(value, this.#frame);
      if (row[column] === null && !columns[column].nullable) row[column] = this.#insteadOfNull(column, refuseNull);
    }
  }

  /** Completes a row's new version, and says whether it differs from the old one. */
  completeChange(before: Row, after: Value[], assignments: readonly Assignment[]): boolean {
    this.complete(after, false);
    let changed = false;
    for (let i = 0; i < after.length; i++) {
      if (sameValue(before[i], after[i])) after[i] = before[i];
      else changed = true;
    }
    if (changed) this.#stamp(after, assignments);
    return changed;
  }

  verify(row: Row): void {
    this.#frame.row = row;
    for (const { name, condition } of this.rules.checks) {
      if (evaluate(condition, this.#frame) === 0) throw checkViolated(name);
    }
  }

  #stamp(row: Value[], assignments: readonly Assignment[]): void {
    const { columns } = this.rules.schema;
    for (let i = 0; i < columns.length; i++) {
      if (!columns[i].onUpdateNow || assignments.some(({ column }) => column === i)) continue;
      row[i] = currentTime(columns[i].type as ClockType, this.environment);
      this.complete(row, false);
    }
  }

  #insteadOfNull(column: number, refuse: boolean): Value {
    const { name, type } = this.rules.schema.columns[column];
    if (type.kind === 'timestamp' && !this.environment.variable('explicit_defaults_for_timestamp')) {
      return currentTime(type, this.environment);
    }
    if (refuse) throw nullNotAllowed(name);
    this.environment.diagnostics.complain(nullNotAllowed(name));
    return zeroValue(type);
  }
}

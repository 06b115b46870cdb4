import type { SqlError, Value } from '@handlerton/core';
import type { Environment } from '../environment.ts';
import type { Reader } from '../nodes.ts';

/** Gives a value as a column stores it. */
export type Store = Reader<Value>;

type Problem = (column: string, row: number) => SqlError;

/** The column that values are stored in, as the place to report what had to be done to them. */
export class Target {
  constructor(
    readonly name: string,
    readonly environment: Environment,
  ) {}

  get strict(): boolean {
    return this.environment.diagnostics.strict;
  }

  complain(problem: Problem): void {
    this.environment.diagnostics.complain(this.describe(problem));
  }

  note(problem: Problem): void {
    this.environment.diagnostics.note(this.describe(problem));
  }

  describe(problem: Problem): SqlError {
    return problem(this.name, this.environment.diagnostics.row);
  }
}

import { type Session, SqlError } from '@handlerton/core';
import type { Diagnostics } from '../expressions/environment.ts';

export interface Condition {
  readonly level: 'Note' | 'Warning' | 'Error';
  readonly source: SqlError;
}

/** What one statement raised. The counts go on when the list is full. */
export interface Report {
  readonly conditions: Condition[];
  count: number;
  errorCount: number;
}

/** The errors, warnings and notes of the running statement, and of the one before it. */
export class DiagnosticsArea implements Diagnostics {
  strict = false;
  row = 1;
  /** Undefined for a statement that raised nothing, as nearly all do. */
  #current: Report | undefined;
  #previous: Report | undefined;
  #keepsPrevious = false;

  constructor(private readonly session: Pick<Session, 'variable'>) {}

  get warningCount(): number {
    return this.#current?.count ?? 0;
  }

  get current(): Report | undefined {
    return this.#current;
  }

  /** What SHOW WARNINGS and @@warning_count tell of. */
  get previous(): Report {
    return this.#previous ?? emptyReport();
  }

  beginStatement(): void {
    if (!this.#keepsPrevious || this.#current) this.#previous = this.#current;
    this.#current = undefined;
    this.#keepsPrevious = false;
    this.strict = false;
    this.row = 1;
  }

  /** The running statement only looks at the diagnostics, so the next one can see them too. */
  keepPrevious(): void {
    this.#keepsPrevious = true;
  }

  complain(problem: SqlError): void {
    if (this.strict) throw problem;
    this.warn(problem);
  }

  warn(warning: SqlError): void {
    this.raise({ level: 'Warning', source: warning });
  }

  note(note: SqlError): void {
    if (this.session.variable('sql_notes')) this.raise({ level: 'Note', source: note });
  }

  /** Tries something on the side: it leaves no warning, and gives undefined if it has cause to complain or fails. */
  silently<T>(attempt: () => T): T | undefined {
    const [current, strict] = [this.#current, this.strict];
    this.#current = undefined;
    this.strict = true;
    try {
      return attempt();
    } catch (error) {
      if (error instanceof SqlError) return undefined;
      throw error;
    } finally {
      this.#current = current;
      this.strict = strict;
    }
  }

  /** Records the error that the statement ends with. */
  fail(error: SqlError): void {
    this.raise({ level: 'Error', source: error });
  }

  raise(condition: Condition): void {
    this.#current ??= emptyReport();
    const { conditions } = this.#current;
    if (conditions.length < Number(this.session.variable('max_error_count'))) conditions.push(condition);
    this.#current.count++;
    if (condition.level === 'Error') this.#current.errorCount++;
  }

  /** Drops what a statement raised, once a handler has dealt with it. */
  forget(report: Report): void {
    if (this.#current === report) this.#current = undefined;
    if (this.#previous === report) this.#previous = undefined;
  }

  /** Sets the running statement's conditions aside for a stored program's. On the way back, those of its last step may join them. */
  enterProgram(): (keeps: boolean) => void {
    const { strict, row } = this;
    const [current, previous] = [this.#current, this.#previous];
    this.#current = this.#previous = undefined;
    return (keeps) => {
      const last = this.#current ?? (this.#keepsPrevious ? this.#previous : undefined);
      this.#current = current;
      this.#previous = previous;
      this.#keepsPrevious = false;
      this.strict = strict;
      this.row = row;
      if (keeps && last) for (const condition of last.conditions) this.raise(condition);
    };
  }
}

function emptyReport(): Report {
  return { conditions: [], count: 0, errorCount: 0 };
}

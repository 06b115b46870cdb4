import { resultOf, type Task, type Value } from '@handlerton/core';
import type { Charset } from '@handlerton/core/internal';
import { linesEndInReturns, tooFewFields, tooManyFields, unclosedField, undecodableField } from '../../errors/files.ts';
import type { RowSupply } from '../../executor/programs/insert-program.ts';
import type { TypedValue } from '../../expressions/index.ts';
import type { Field, RecordReader } from '../../files/record-reader.ts';
import type { ServerSession } from '../../session/server-session.ts';

const ROWS_BETWEEN_PAUSES = 256;

/** Where a field goes: to the parameter of its own place, and to any user variable. */
export interface Destination {
  readonly type: TypedValue['type'];
  readonly variable?: string;
}

/** Puts the records of a file, one after another, into the parameters of an INSERT. */
export class FileRows implements RowSupply {
  count = 0;
  /** How many fields the present record has. */
  fieldCount = 0;

  constructor(
    private readonly session: ServerSession,
    private readonly chunks: AsyncIterator<Uint8Array>,
    private readonly reader: RecordReader,
    private readonly charset: Charset,
    private readonly destinations: readonly Destination[],
    private linesToSkip: number,
  ) {}

  *next(parameters: Value[]): Task<boolean> {
    const { session, reader } = this;
    if (this.count % ROWS_BETWEEN_PAUSES === 0) yield* resultOf(session.pause());
    for (;;) {
      const fields = reader.next(this.linesToSkip > 0);
      if (fields && reader.hasOnlyReturns) session.diagnostics.complain(linesEndInReturns());
      if (!fields) {
        if (reader.ended) return false;
        yield session.interruption.unlessInterrupted(this.#fetch());
      } else if (this.linesToSkip > 0) this.linesToSkip--;
      else {
        this.#distribute(fields, parameters);
        return true;
      }
    }
  }

  async #fetch(): Promise<void> {
    const { done, value } = await this.chunks.next();
    if (done) this.reader.ended = true;
    else this.reader.push(value);
  }

  #distribute(fields: readonly Field[], parameters: Value[]): void {
    const { destinations, session } = this;
    const [row, wanted] = [++this.count, destinations.length];
    // As in MySQL, a line may end with a field terminator.
    const found = fields.length - (fields.length === wanted + 1 && fields[wanted]?.length === 0 ? 1 : 0);
    this.fieldCount = found;
    if (this.reader.unclosed) session.diagnostics.complain(unclosedField(row));
    if (found !== wanted)
      session.diagnostics.complain((found < wanted ? tooFewFields : tooManyFields)(row, found, wanted));
    for (let i = 0; i < wanted; i++) {
      const { type, variable } = destinations[i];
      const field = fields[i];
      const value = !field ? null : type.kind === 'binary' ? new Uint8Array(field) : this.#text(field);
      parameters[i] = value;
      if (variable !== undefined) session.userVariables.set(variable, { type, value });
    }
  }

  #text(field: Uint8Array): string {
    const { charset } = this;
    const invalid = charset.invalidAt(field);
    if (invalid >= 0) throw undecodableField(field[invalid], charset.name, this.count);
    return charset.decode(field, 0, field.length);
  }
}

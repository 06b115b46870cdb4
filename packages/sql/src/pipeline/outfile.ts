import type { Row, Task } from '@handlerton/core';
import { ByteWriter } from '@handlerton/core/parts';
import type { Binding } from '../binder/binding.ts';
import type { BoundQuery } from '../binder/scope.ts';
import { tooManyRowsForInto } from '../errors/query-errors.ts';
import type { Program } from '../executor/code/code.ts';
import { queryProgram } from '../executor/programs/query-program.ts';
import { forClient } from '../expressions/index.ts';
import { NewFile, permittedPath } from '../files/adapters/server-files.ts';
import { recordWriter } from '../files/record-writer.ts';
import type { Optimizer } from '../optimizer/optimizer.ts';
import type { OutfileNode } from '../parser/syntax/index.ts';
import type { Completion } from '../session/result.ts';

const FLUSH_BYTES = 256 * 1024;

/** SELECT ... INTO OUTFILE or DUMPFILE. */
export function outfileProgram(
  { query, fields }: BoundQuery,
  { path, format }: OutfileNode,
  binding: Binding,
  optimizer: Optimizer,
): Program<unknown, Completion> {
  const shown = fields.map(({ expression }) => forClient(expression, binding));
  const write = recordWriter(
    shown.map(({ type }) => type),
    format,
  );
  const program = queryProgram(query, shown, optimizer);
  return function* (execution): Task<Completion> {
    const { session } = execution;
    session.rights.require('FILE');
    const file = new NewFile(permittedPath(path, session.variable('secure_file_priv')));
    let pending = new ByteWriter();
    let [affectedRows, isWhole] = [0, false];
    const flush = (): void => {
      file.write(pending.toBytes());
      pending = new ByteWriter();
    };
    const row = (values: Row): void => {
      if (++affectedRows > 1 && !format) throw tooManyRowsForInto();
      write(values, pending);
      if (pending.length >= FLUSH_BYTES) flush();
    };
    try {
      yield* program(execution, { row });
      flush();
      isWhole = true;
    } finally {
      file.close(isWhole);
    }
    return { affectedRows };
  };
}

/** The reads that come back to rows by their positions. */
import type { Row, RowPosition } from '@handlerton/core';
import { compareBytes } from '@handlerton/core/internal';
import type { BaseTable } from '../../binder/tree/query.ts';
import type { Column } from '../../expressions/expression.ts';
import type { Fetch, TextAccess } from '../../optimizer/plan.ts';
import { awaited, PACE, waited } from '../code/code.ts';
import { type Emitter, replayed, replayedBatches } from '../code/emitter.ts';
import { Sorter } from '../structures/sorter.ts';
import { inBuffers } from './buffering.ts';
import { requestFor, rowRead } from './row-requests.ts';

export function emitFetch({ input, table }: Fetch, consume: string, emitter: Emitter): string {
  return emitter.rows(input, fetched(table, consume, emitter));
}

/** Multi-range read. `produce` gives positions, and the `carried` columns that go with each. */
export function inPositionOrder(
  table: BaseTable,
  carried: readonly Column[],
  produce: (give: string) => string,
  consume: string,
  emitter: Emitter,
): string {
  const { code } = emitter;
  const [name, kept] = [code.name('positions'), [table.position, ...carried]];
  const flush = replayed(emitter, `${name}.sort(${code.constant(byPosition)})`, kept, fetched(table, consume, emitter));
  return inBuffers({ name, size: 'read_rnd_buffer_size', kept }, produce, flush, emitter);
}

/** Index merge: the rows whose positions come from at least `needed` of the producers. */
export function mergedByPosition(
  table: BaseTable,
  producers: readonly ((give: string) => string)[],
  needed: number,
  consume: string,
  emitter: Emitter,
): string {
  const { code } = emitter;
  const [sorter, last, times] = ['sorter', 'last', 'times'].map((prefix) => code.name(prefix));
  const fetch = fetched(table, consume, emitter);
  const position = code.read(table.position);
  const counted = `${times} = ${last} !== undefined && ${code.constant(comparePositions)}(${last}, ${position}) === 0 ? ${times} + 1 : 1;
    ${last} = ${position};
    if (${times} === ${needed}) { ${fetch} }`;
  return `const ${sorter} = new ${code.constant(Sorter)}(execution, ${code.constant(producers)}, ${code.constant(byPosition)});
    let ${last}, ${times} = 0;
    ${producers.map((produce) => `{ ${produce(waited(code, `${sorter}.add([${position}])`))} }`).join('\n')}
    ${replayedBatches(emitter, `${sorter}.sorted()`, [table.position], counted)}`;
}

/** The rows that a full-text search finds, in the order that it gives them. */
export function foundByText(
  table: BaseTable,
  { search, query }: TextAccess,
  consume: string,
  emitter: Emitter,
): string {
  const { code, expressions } = emitter;
  const [text, hit] = [code.name('text'), code.name('hit')];
  const answer = awaited(code, `execution.searches.answer(${code.constant(search)}, ${text})`);
  const fetch = fetched(table, consume, emitter);
  return `const ${text} = ${expressions.value(query)};
    counters.Handler_read_key++;
    if (${text} !== null) for (const ${hit} of ${answer}.found) {
      ${PACE}
      ${code.target(table.position)} = ${hit}.position;
      ${fetch}
    }`;
}

/** Reads the row at the table's position, with the columns wanted so far. What comes before then needs none of them. */
function fetched(table: BaseTable, consume: string, emitter: Emitter): string {
  const { code } = emitter;
  const row = code.name('row');
  const request = { ...requestFor(table, emitter), positions: false };
  code.forgetReads(table.columns);
  const fetch = `execution.fetch(${table.use}, ${code.read(table.position)}, ${code.constant(request)})`;
  return `counters.Handler_read_rnd++;
    const ${row} = ${awaited(code, fetch)};
    if (${row} !== undefined) {
      ${rowRead(table, request, row, emitter)}
      ${consume}
    }`;
}

function byPosition(a: Row, b: Row): number {
  return comparePositions(a[0] as RowPosition, b[0] as RowPosition);
}

function comparePositions(a: RowPosition, b: RowPosition): number {
  return typeof a === 'number' ? a - (b as number) : compareBytes(a, b as Uint8Array);
}

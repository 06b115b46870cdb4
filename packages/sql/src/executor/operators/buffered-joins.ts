/**
 * The joins that gather outer rows in the join buffer, and then match a whole buffer at a time: block nested loop and
 * batched key access. Both go through the inner rows in their own order, so each buffered row has a mark for whether it
 * has been matched, and outer joins and anti-joins give the unmarked rows last.
 */
import type { Column, Expression } from '../../expressions/expression.ts';
import { BIGINT } from '../../expressions/typing/types.ts';
import type { BatchedJoin, BlockJoin, Lookup } from '../../optimizer/plan.ts';
import { PACE } from '../code/code.ts';
import { carriedColumns, type Emitter, fromSeveralPlaces, keptColumns, nulled, unpacked } from '../code/emitter.ts';
import { inBuffers } from './buffering.ts';
import { inPositionOrder } from './position-reads.ts';
import { indexRead, lookup } from './table-read.ts';

/** Writes the loop over the buffer's rows, each in its columns and with its place in `ordinal`. */
type BufferLoop = (consume: string) => string;

export function emitBlockJoin(plan: BlockJoin, consume: string, emitter: Emitter): string {
  return bufferedJoin(plan, plan.conditions, consume, emitter, (match, eachBuffered) =>
    emitter.rows(plan.inner, eachBuffered(`if (${emitter.expressions.allTrue(plan.conditions)}) { ${match} }`)),
  );
}

export function emitBatchedJoin(plan: BatchedJoin, consume: string, emitter: Emitter): string {
  const { inner } = plan;
  const access = inner.access as Lookup;
  const own = [...inner.conditions, ...inner.pushed, ...access.key.map(({ expression }) => expression)];
  return bufferedJoin(plan, own, consume, emitter, (match, eachBuffered, restore, ordinal) => {
    const probed = emitter.probed(inner, match);
    if (plan.announcesKeys) {
      const [keys, owners, i] = ['keys', 'owners', 'i'].map((prefix) => emitter.code.name(prefix));
      const place = emitter.code.read(ordinal);
      const gather = lookup(inner.table, access, (key) => `${keys}.push(${key}); ${owners}.push(${place});`, emitter);
      const reads = indexRead(
        inner,
        access,
        probed.consume,
        emitter,
        (cursor, read) => `${cursor}.expect?.(${keys});
        for (let ${i} = 0; ${i} < ${keys}.length; ${i}++) { ${place} = ${owners}[${i}]; ${restore} ${read(`${keys}[${i}]`)} }`,
      );
      return probed.around(`const ${keys} = [], ${owners} = []; ${eachBuffered(gather)} ${reads}`);
    }
    const tested = `${restore} ${probed.examine} if (${emitter.expressions.allTrue(inner.conditions)}) { ${probed.consume} }`;
    const positions = (give: string): string =>
      eachBuffered(indexRead({ ...inner, conditions: [] }, access, `${give} ${restore}`, emitter));
    return probed.around(inPositionOrder(inner.table, [ordinal], positions, tested, emitter));
  });
}

function bufferedJoin(
  { join, outer, inner }: BlockJoin | BatchedJoin,
  own: readonly Expression[],
  consume: string,
  emitter: Emitter,
  matches: (match: string, eachBuffered: BufferLoop, restore: string, ordinal: Column) => string,
): string {
  const { code } = emitter;
  const ordinal: Column = { name: 'ordinal', type: BIGINT, nullable: false };
  const [buffer, marks, place] = [code.name('buffer'), code.name('marks'), code.read(ordinal)];
  const kept = carriedColumns(emitter, outer, own);
  const restore = unpacked(emitter, `${buffer}[${place}]`, kept);
  const eachBuffered: BufferLoop = (body) => {
    const i = code.name('i');
    return `for (let ${i} = 0; ${i} < ${buffer}.length; ${i}++) { ${PACE} ${place} = ${i}; ${restore} ${body} }`;
  };
  const matching = (match: string): string => matches(match, eachBuffered, restore, ordinal);
  const unmatched = (body: string): string => eachBuffered(`if (${marks}[${place}] === 0) { ${body} }`);
  const mark = `${marks}[${place}] = 1;`;
  const flushed = (): string => {
    switch (join) {
      case 'inner':
        return matching(consume);
      case 'semi':
        return matching(`if (${marks}[${place}] === 0) { ${mark} ${consume} }`);
      case 'anti':
        return `${matching(mark)} ${unmatched(consume)}`;
      case 'left': {
        const missing = nulled(emitter, keptColumns(emitter, inner));
        const produce = (give: string): string => `${matching(`${mark} ${give}`)} ${unmatched(`${missing} ${give}`)}`;
        return fromSeveralPlaces(emitter, 2, produce, consume);
      }
    }
  };
  const flush = `const ${marks} = new Uint8Array(${buffer}.length); ${flushed()}`;
  return inBuffers(
    { name: buffer, size: 'join_buffer_size', kept },
    (give) => emitter.rows(outer, give),
    flush,
    emitter,
  );
}

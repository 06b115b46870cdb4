import { windowInputs } from '../../binder/tree/window.ts';
import type { WindowPlan } from '../../optimizer/plan.ts';
import { waited } from '../code/code.ts';
import { type Emitter, keptColumns, packed, replayedBatches } from '../code/emitter.ts';
import { Sorter } from '../structures/sorter.ts';
import { windowRows } from '../window/window-rows.ts';
import { rowOrder } from './ordering.ts';

/** Rows are sorted as the window's inputs and then the columns kept, and come back with the functions' results added. */
export function emitWindow(plan: WindowPlan, consume: string, emitter: Emitter): string {
  const { code, expressions } = emitter;
  const { input, window } = plan;
  const sorter = code.name('sorter');
  const kept = keptColumns(emitter, input);
  const keys = [...window.partitionBy.map((expression) => ({ expression, descending: false })), ...window.orderBy];
  const inputs = windowInputs(window).map((expression) => expressions.value(expression));
  const results = `${code.constant(windowRows)}(${sorter}.sorted(), ${code.constant(window)}, execution)`;
  const given = [...kept, ...window.functions.map(({ column }) => column)];
  return `const ${sorter} = new ${code.constant(Sorter)}(execution, ${code.constant(plan)}, ${rowOrder(keys, emitter)});
    ${emitter.rows(input, waited(code, `${sorter}.add([${[...inputs, ...packed(emitter, kept)].join(', ')}])`))}
    ${keys.length > 0 ? `counters.Sort_rows += ${sorter}.size;` : ''}
    ${replayedBatches(emitter, results, given, consume, inputs.length)}`;
}

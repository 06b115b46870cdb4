import type { Column } from '../../expressions/expression.ts';
import { columnsOf } from '../../expressions/traversal.ts';
import { columnsGiven, type HashJoin, type JoinKey, type NestedLoop } from '../../optimizer/plan.ts';
import { type Emitter, funnelled, keptColumns, nulled, packed, ROW, replayed } from '../code/emitter.ts';
import { JoinTable } from '../structures/join-table.ts';

export function emitNestedLoop(plan: NestedLoop, consume: string, emitter: Emitter): string {
  return emitter.rows(
    plan.outer,
    joined(plan, (match) => emitter.rows(plan.inner, match), consume, emitter),
  );
}

/** The table is built when the first outer row comes, so an empty outer side reads nothing of the inner. */
export function emitHashJoin(plan: HashJoin, consume: string, emitter: Emitter): string {
  const { code, expressions } = emitter;
  const table = code.variable();
  const kept = [...new Set([...keptColumns(emitter, plan.inner), ...columnsTested(plan)])];
  const probe = (match: string): string => {
    const checked = `if (${expressions.allTrue(plan.conditions)}) { ${match} }`;
    return withKey(plan.keys, 'outer', (key) => replayed(emitter, `${table}.get(${key})`, kept, checked), emitter);
  };
  const probing = joined(plan, probe, consume, emitter);
  const store = (key: string): string => `${table}.add(${key}, [${packed(emitter, kept).join(', ')}]);`;
  const building = `if (${table} === undefined) {
    ${table} = new ${code.constant(JoinTable)}();
    ${emitter.rows(plan.inner, withKey(plan.keys, 'inner', store, emitter))}
  }`;
  return `${plan.invariant ? '' : `${table} = undefined;`}
    ${emitter.rows(plan.outer, `${building} ${probing}`)}`;
}

function columnsTested({ inner, conditions }: HashJoin): Column[] {
  const tested = columnsOf(conditions);
  return columnsGiven(inner).filter((column) => tested.has(column));
}

/** Runs `use` with one side's hash key, unless a NULL in it means that the row matches nothing. */
function withKey(
  keys: readonly JoinKey[],
  side: 'outer' | 'inner',
  use: (key: string) => string,
  emitter: Emitter,
): string {
  const held = keys.map((key) => emitter.expressions.hold(key[side]));
  const usable = held.map(({ first }, i) => (keys[i].matchesNull ? `(${first}, true)` : `${first} !== null`));
  const key = emitter.expressions.hashKey(held.map(({ again }, i) => ({ value: again, type: keys[i].domain })));
  return `if (${usable.join(' && ') || 'true'}) { ${use(key)} }`;
}

/** What a join does for one outer row. `matches` writes the loop over that row's matches. */
function joined(
  plan: NestedLoop | HashJoin,
  matches: (match: string) => string,
  consume: string,
  emitter: Emitter,
): string {
  const [matched, search] = [emitter.code.name('matched'), emitter.code.name('search')];
  switch (plan.join) {
    case 'inner':
      return matches(consume);
    case 'left': {
      const missing = nulled(emitter, keptColumns(emitter, plan.inner));
      const produce = (): string => `let ${matched} = false;
        ${matches(`${matched} = true; ${ROW}`)}
        if (!${matched}) { ${missing} ${ROW} }`;
      return funnelled(emitter, produce, consume);
    }
    case 'semi':
    case 'anti':
      return `let ${matched} = false;
        ${search}: { ${matches(`${matched} = true; break ${search};`)} }
        if (${plan.join === 'semi' ? matched : `!${matched}`}) { ${consume} }`;
  }
}

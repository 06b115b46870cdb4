import type { HashJoin, JoinKey, NestedLoop } from '../../optimizer/plan.ts';
import { workingMemory } from '../../variables/working-memory.ts';
import { awaited, waited } from '../code/code.ts';
import {
  carriedColumns,
  type Emitter,
  fromSeveralPlaces,
  keptColumns,
  nulled,
  replayed,
  replayedBatches,
  rowOf,
} from '../code/emitter.ts';
import { JoinTable } from '../structures/join-table.ts';

export function emitNestedLoop(plan: NestedLoop, consume: string, emitter: Emitter): string {
  return emitter.rows(
    plan.outer,
    joined(plan, (match) => emitter.rows(plan.inner, match), consume, emitter),
  );
}

/**
 * The table is built when the first outer row comes, so an empty outer side reads nothing of the inner. If it spills,
 * the outer rows are deferred, and probe it when they have all come.
 */
export function emitHashJoin(plan: HashJoin, consume: string, emitter: Emitter): string {
  const { code, expressions } = emitter;
  const [table, rows] = [code.variable(), code.name('matches')];
  const kept = carriedColumns(emitter, plan.inner, plan.conditions);
  const probe = (match: string): string => {
    const checked = replayed(emitter, rows, kept, `if (${expressions.allTrue(plan.conditions)}) { ${match} }`);
    const more = `${table}.isStreaming ? ${awaited(code, `${table}.moreMatches()`)} : undefined`;
    const all = (key: string): string =>
      `for (let ${rows} = ${table}.matches(${key}); ${rows} !== undefined; ${rows} = ${more}) ${checked}`;
    return withKey(plan.keys, 'outer', all, emitter);
  };
  const probing = joined(plan, probe, consume, emitter);
  const store = (key: string): string => waited(code, `${table}.add(${key}, ${rowOf(emitter, kept)})`);
  const memory = plan.keepsOrder
    ? 'Infinity'
    : `${code.constant(workingMemory)}(execution.session, 'join_buffer_size')`;
  const building = (): string => `if (${table} === undefined) {
    ${table} = new ${code.constant(JoinTable)}(execution, ${code.constant(plan)}, ${memory});
    ${emitter.rows(plan.inner, withKey(plan.keys, 'inner', store, emitter))}
  }`;
  const start = plan.invariant ? `${table}?.restart();` : `${table} = undefined;`;
  if (plan.keepsOrder) return `${start} ${emitter.rows(plan.outer, `${building()} ${probing}`)}`;

  const outer = keptColumns(emitter, plan.outer);
  const key = expressions.hashKey(
    plan.keys.map(({ outer, domain }) => ({ value: expressions.value(outer), type: domain })),
  );
  const produce = (give: string): string => {
    const defer = waited(code, `${table}.defer(${key}, ${rowOf(emitter, outer)})`);
    return `${emitter.rows(plan.outer, `${building()} if (${table}.hasSpilled) { ${defer} } else { ${give} }`)}
      if (${table}?.hasSpilled) ${replayedBatches(emitter, `${table}.deferred()`, outer, give)}`;
  };
  return `${start} ${fromSeveralPlaces(emitter, 2, produce, probing)}`;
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
      const produce = (give: string): string => `let ${matched} = false;
        ${matches(`${matched} = true; ${give}`)}
        if (!${matched}) { ${missing} ${give} }`;
      return fromSeveralPlaces(emitter, 2, produce, consume);
    }
    case 'semi':
    case 'anti':
      return `let ${matched} = false;
        ${search}: { ${matches(`${matched} = true; break ${search};`)} }
        if (${plan.join === 'semi' ? matched : `!${matched}`}) { ${consume} }`;
  }
}

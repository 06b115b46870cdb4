/** The functions that exist only over a window: what each takes, and the type of its result. */
import type { Value } from '@handlerton/core';
import { wrongArgumentCount } from '../../errors/expressions.ts';
import { badWindowArgument } from '../../errors/window-errors.ts';
import type { Resolver } from '../../expressions/environment.ts';
import type { Expression, Typed } from '../../expressions/expression.ts';
import { commonType, constant, convert } from '../../expressions/index.ts';
import { call, NULL } from '../../expressions/nodes.ts';
import { isInvariant } from '../../expressions/traversal.ts';
import { BIGINT, DOUBLE, UNSIGNED } from '../../expressions/typing/types.ts';

type Resolved = Typed & { readonly args: readonly Expression[] };

interface Signature {
  readonly arity: readonly [number, number];
  resolve(args: readonly Expression[], name: string, resolver: Resolver): Resolved;
}

const RANK: Signature = { arity: [0, 0], resolve: () => ({ type: UNSIGNED, nullable: false, args: [] }) };
const SHARE: Signature = { arity: [0, 0], resolve: () => ({ type: DOUBLE, nullable: false, args: [] }) };
const END: Signature = { arity: [1, 1], resolve: (args) => ({ ...typedAs(args[0]), args }) };

const NEIGHBOUR: Signature = {
  arity: [1, 3],
  resolve([value, distance = constant(1, BIGINT), fallback], name, resolver) {
    const typed = fallback ? commonType([value, fallback], resolver) : typedAs(value);
    const [own, other] = fallback ? [value, fallback].map((one) => convert(one, typed.type, resolver)) : [value, NULL];
    return { ...typed, args: [own, rowCount(distance, 0, name), other] };
  },
};

const SIGNATURES: Readonly<Record<string, Signature>> = {
  row_number: RANK,
  rank: RANK,
  dense_rank: RANK,
  percent_rank: SHARE,
  cume_dist: SHARE,
  ntile: { arity: [1, 1], resolve: ([n], name) => ({ type: UNSIGNED, nullable: true, args: [rowCount(n, 1, name)] }) },
  lag: NEIGHBOUR,
  lead: NEIGHBOUR,
  first_value: END,
  last_value: END,
  nth_value: {
    arity: [2, 2],
    resolve: ([value, n], name) => ({ ...typedAs(value), args: [value, rowCount(n, 1, name)] }),
  },
};

export function resolveWindowFunction(name: string, args: readonly Expression[], resolver: Resolver): Resolved {
  const { arity, resolve } = SIGNATURES[name];
  if (args.length < arity[0] || args.length > arity[1]) throw wrongArgumentCount(name, args.length);
  return resolve(args, name, resolver);
}

function typedAs({ type, coercibility }: Expression): Typed {
  return { type, coercibility, nullable: true };
}

function rowCount(count: Expression, least: number, name: string): Expression {
  const checked = (value: Value): number => {
    const number = value === null ? Number.NaN : Number(String(value));
    if (!Number.isInteger(number) || number < least) throw badWindowArgument(name);
    return number;
  };
  if (!isInvariant(count)) throw badWindowArgument(name);
  if (count.kind === 'constant') return constant(checked(count.value), BIGINT);
  return call(`count from ${least}`, BIGINT, [count], checked, { acceptsNull: true, nullable: false });
}

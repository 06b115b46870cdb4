import type { DataType, Value } from '@handlerton/core';
import { sameValue } from '@handlerton/core/parts';
import type { Premise } from '../optimizer/planning.ts';

const MOST_SHAPES = 400;
const MOST_PLANS_A_SHAPE = 6;

/** A plan, with the values and types of parameters that it is good for. */
export interface Variant<T> {
  readonly plan: T;
  readonly fixed: readonly { readonly index: number; readonly value: Value }[];
  readonly types: readonly DataType[];
  readonly premises: readonly Premise[];
}

/**
 * One connection's plans, by the shape of a text statement or by a prepared statement.
 *
 * It keeps two generations, and drops the older when the newer is full. That is nearly "least recently used",
 * and a hit in the newer one writes nothing.
 */
export class PlanCache<T> {
  #recent = new Map<unknown, Variant<T>[]>();
  #older = new Map<unknown, Variant<T>[]>();

  find(shape: unknown, values: readonly Value[], types: readonly DataType[]): T | undefined {
    for (const variant of this.#variantsOf(shape) ?? []) if (fits(variant, values, types)) return variant.plan;
    return undefined;
  }

  add(shape: unknown, variant: Variant<T>): void {
    this.#keep(shape, [variant, ...(this.#variantsOf(shape) ?? [])].slice(0, MOST_PLANS_A_SHAPE));
  }

  clear(): void {
    this.#recent.clear();
    this.#older.clear();
  }

  #variantsOf(shape: unknown): Variant<T>[] | undefined {
    const recent = this.#recent.get(shape);
    if (recent) return recent;
    const older = this.#older.get(shape);
    if (older) this.#keep(shape, older);
    return older;
  }

  #keep(shape: unknown, variants: Variant<T>[]): void {
    if (this.#recent.size >= MOST_SHAPES / 2) [this.#older, this.#recent] = [this.#recent, new Map()];
    this.#recent.set(shape, variants);
  }
}

function fits<T>(
  { fixed, types, premises }: Variant<T>,
  values: readonly Value[],
  given: readonly DataType[],
): boolean {
  for (const { index, value } of fixed) if (!sameValue(value, values[index])) return false;
  for (let i = 0; i < types.length; i++) if (!bindsAlike(types[i], given[i])) return false;
  for (const holds of premises) if (!holds(values)) return false;
  return true;
}

/** Lengths and widths only show in a result's metadata, so they are left out: they change with every value. */
function bindsAlike(a: DataType, b: DataType): boolean {
  if (a === b) return true;
  switch (a.kind) {
    case 'integer':
      return b.kind === a.kind && !a.unsigned === !b.unsigned;
    case 'decimal':
      return b.kind === a.kind && a.scale === b.scale;
    case 'text':
      return b.kind === a.kind && a.collation === b.collation;
    case 'datetime':
    case 'timestamp':
    case 'time':
      return b.kind === a.kind && a.fractionDigits === b.fractionDigits;
    default:
      return b.kind === a.kind;
  }
}

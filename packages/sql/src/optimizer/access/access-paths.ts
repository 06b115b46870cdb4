/** The ways to read one table, given the conditions that can be tested as it is read. */
import type { Value } from '@handlerton/core';
import { keyPrefix } from '@handlerton/core/parts';
import type { BaseTable, SortKey } from '../../binder/tree/query.ts';
import type { Column, Expression } from '../../expressions/expression.ts';
import { columnsOf, isInvariant, isVolatile, maySuspend } from '../../expressions/traversal.ts';
import { COST, cheapest } from '../costs.ts';
import type { Access, Costed, Lookup, RangeScan, TableRead } from '../plan.ts';
import type { Planning } from '../planning.ts';
import { directionFor } from './index-order.ts';
import { type Equality, KeyConditions, limits } from './key-conditions.ts';
import { keyRanges } from './key-ranges.ts';
import { selectivity } from './selectivity.ts';
import type { IndexFacts, TableFacts } from './table-facts.ts';

/** Beyond this many ranges, equalities are estimated from statistics, not by a dive into the index for each. */
const MOST_DIVES = 200;

interface Path {
  readonly access: Access;
  readonly index?: IndexFacts;
  /** The conditions that narrow it. */
  readonly sources: readonly Expression[];
  /** Those of them that every row it gives is sure to meet. */
  readonly implied: readonly Expression[];
  /** A guess at the rows that it reads. */
  readonly rows: number;
  readonly seeks: number;
  /** Asks the engine for a better one. */
  dive?(): number | undefined;
}

export class AccessPaths {
  readonly #facts: TableFacts;
  readonly #equalities: ReadonlyMap<number, Equality>;
  readonly #keyed: readonly Path[];
  /** The rows that meet all the conditions, whichever way they are read. */
  readonly rows: number;

  /** @param read The columns that the query reads, or undefined if the table is changed, which needs whole rows. */
  constructor(
    private readonly table: BaseTable,
    private readonly conditions: readonly Expression[],
    private readonly read: ReadonlySet<Column> | undefined,
    private readonly planning: Planning,
  ) {
    this.#facts = planning.factsOf(table);
    const keys = new KeyConditions(table, planning.session);
    this.#equalities = keys.equalities(conditions);
    this.#keyed = this.#keyedPaths(keys);
    const estimates = (this.#keyed.length > 0 ? this.#keyed : [this.#scan()]).map(({ rows, sources }) => {
      const others = conditions.filter((condition) => !sources.includes(condition));
      return Math.max(rows, 1) * selectivity(others, planning);
    });
    this.rows = Math.min(...estimates);
  }

  /** Whether an index can look rows up by equality. */
  get hasLookup(): boolean {
    return this.#keyed.some(({ access }) => access.kind === 'lookup');
  }

  cheapest(): Costed<TableRead> {
    const unkeyed = this.#mayScan()
      ? [this.#scan(), ...this.#indexScans().filter((path) => this.#isCovering(path))]
      : [];
    return cheapest([...this.#keyed, ...unkeyed].map((path) => this.#costed(path)));
  }

  /** The cheapest way that gives the rows in an order, if any does. */
  ordered(keys: readonly SortKey[]): Costed<TableRead> | undefined {
    const [only] = this.#keyed;
    const isOwn = ({ expression }: SortKey): boolean =>
      [...columnsOf([expression])].every((column) => this.table.columns.includes(column));
    if (only?.access.kind === 'lookup' && only.access.unique) return keys.every(isOwn) ? this.#costed(only) : undefined;
    const paths = [...this.#keyed, ...this.#indexScans()].flatMap((path) => {
      const direction = path.index && directionFor(keys, this.table, path.index, this.#equalities);
      return direction
        ? this.#costed({ ...path, access: { ...path.access, reverse: direction === 'reverse' } as Access })
        : [];
    });
    return paths.length > 0 ? cheapest(paths) : undefined;
  }

  #keyedPaths(keys: KeyConditions): Path[] {
    const lookups = this.#facts.indexes.map((index) => this.#lookup(index));
    const unique = lookups.find((path) => path?.access.kind === 'lookup' && path.access.unique);
    if (unique) return [unique];
    const paths = this.#facts.indexes.flatMap((index, i) => this.#range(index, keys, lookups[i]) ?? lookups[i] ?? []);
    // A range of the rows themselves is never worse than a scan, so with nothing else to decide it needs no dive.
    if (this.planning.tables.length === 1 && paths.length === 1 && paths[0].index?.clustered) return paths;
    return paths.map((path) => ({ ...path, rows: path.dive?.() ?? path.rows }));
  }

  #lookup(index: IndexFacts): Path | undefined {
    const key: Equality[] = [];
    for (const { column } of index.parts) {
      const equality = this.#equalities.get(column);
      if (!equality) break;
      key.push(equality);
    }
    const whole = key.length === index.parts.length;
    if (key.length === 0 || !(whole || index.order)) return undefined;
    const unique =
      index.unique && whole && key.every(({ matchesNull }, i) => !(matchesNull && index.parts[i].nullable));
    const access: Lookup = { kind: 'lookup', index: index.place, key, unique };
    const operands = key.map(({ expression }) => expression);
    const rowsWith = (values: Value[]): number => {
      const stored = values.map((value, i) => {
        const [nearest, { prefix }] = [value === null ? null : key[i].convert(value).value, index.parts[i]];
        return prefix && nearest !== null ? keyPrefix(nearest, prefix) : nearest;
      });
      return index.rowsIn({ kind: 'equal', key: stored });
    };
    return {
      access,
      index,
      sources: key.map(({ condition }) => condition),
      implied: key.flatMap(({ condition }, i) => (index.parts[i].prefix === undefined ? condition : [])),
      rows: index.rowsPerKey(key.length),
      seeks: 1,
      dive: () => (operands.every(isInvariant) ? this.planning.estimate(operands, rowsWith) : undefined),
    };
  }

  /** Ranges are worth having only if they go on where the lookup's key ends. */
  #range(index: IndexFacts, keys: KeyConditions, lookup: Path | undefined): Path | undefined {
    const { condition, operands, sources } = keys.ranges(this.conditions, index.parts);
    const fixed = lookup?.access.kind === 'lookup' ? lookup.access.key.length : 0;
    const usable = index.order
      ? limits(condition, fixed, false)
      : !lookup && index.parts.every((_, part) => limits(condition, part, true));
    if (!usable) return undefined;
    const access: RangeScan = { kind: 'range', index: index.place, parts: index.parts, condition, operands };
    const rowsWith = (values: Value[]): number => {
      const ranges = keyRanges(access, values);
      const sizes = ranges.map((range) =>
        ranges.length > MOST_DIVES && range.kind === 'equal' ? index.rowsPerKey(range.key.length) : index.rowsIn(range),
      );
      return sizes.reduce((sum, size) => sum + size, 0);
    };
    return {
      access,
      index,
      sources,
      implied: [],
      rows: this.#facts.rows * selectivity(sources, this.planning),
      seeks: limits(condition, fixed, true) ? operands.length : 1,
      dive: () => (operands.every(isInvariant) ? this.planning.estimate(operands, rowsWith) : undefined),
    };
  }

  #scan(): Path {
    return { access: { kind: 'scan' }, sources: [], implied: [], rows: this.#facts.rows, seeks: 0 };
  }

  #indexScans(): Path[] {
    const unkeyed = this.#facts.indexes.filter(
      (index) => index.order && !this.#keyed.some((path) => path.index === index),
    );
    return unkeyed.map((index) => ({ ...this.#scan(), index, access: { kind: 'index', index: index.place } }));
  }

  /** As in MySQL, equality on an index always wins over a scan, which would also lock every row. */
  #mayScan(): boolean {
    const decided = this.hasLookup || this.#keyed.some(({ index }) => index?.clustered || this.table.forceIndex);
    return !decided;
  }

  #isCovering({ index }: Path): boolean {
    const { read } = this;
    if (!index || index.clustered || !read) return false;
    return this.table.columns.every((column, place) => !read.has(column) || index.covers.includes(place));
  }

  #costed(path: Path): Costed<TableRead> {
    const { index, access } = path;
    const covering = this.#isCovering(path);
    const visitsRows = index !== undefined && !index.clustered && !covering;
    const remaining = this.conditions.filter((condition) => !path.implied.includes(condition));
    const pushed = visitsRows && this.read && path.seeks > 0 ? remaining.filter((c) => this.#isPushable(c, index)) : [];
    const conditions = remaining.filter((condition) => !pushed.includes(condition));
    const rowCost = visitsRows
      ? COST.indexedRow
      : covering
        ? COST.indexEntry + COST.indexByte * (index?.keyBytes ?? 0)
        : 1;
    return {
      plan: { kind: 'table-read', table: this.table, access, pushed, conditions },
      rows: this.rows,
      cost: (path.seeks > 0 ? path.seeks * COST.seek : COST.startScan) + path.rows * rowCost,
    };
  }

  #isPushable(condition: Expression, index: IndexFacts): boolean {
    const places = [...columnsOf([condition])].map((column) => this.table.columns.indexOf(column));
    return (
      places.every((place) => place < 0 || index.covers.includes(place)) &&
      !maySuspend(condition) &&
      !isVolatile(condition)
    );
  }
}

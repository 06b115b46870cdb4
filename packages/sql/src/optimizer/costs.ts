/** What things cost, in units of one row of a table scan. */
export const COST = {
  /** Keeps a small table on its index, as in MySQL, where that also decides what a statement locks. */
  startScan: 35,
  seek: 10,
  /** An entry that has all the columns wanted. A little more is added for each byte, so that the smallest index wins. */
  indexEntry: 0.8,
  indexByte: 0.0001,
  /** An entry, and a visit to its row. */
  indexedRow: 5,
  /** One run of a correlated subquery. */
  subquery: 100,
  hashBuild: 4,
  hashProbe: 1.5,
  /** One of the n log n comparisons of a sort. */
  comparison: 0.4,
  bufferedRow: 0.3,
  /** Written to a file, and read back. */
  spilledRow: 6,
} as const;

/** A table up to this size stays in the processor's cache. */
const CACHED_BYTES = 2 * 1024 * 1024;
const DEAREST_RANDOM_READ = 3;

/** How much dearer a read at a random place is in a table of this size. */
export function randomReadFactor(dataBytes: number): number {
  return Math.min(DEAREST_RANDOM_READ, 1 + Math.log2(Math.max(1, dataBytes / CACHED_BYTES)) / 2);
}

export function sortCost(rows: number, wanted: number = rows): number {
  return 1 + rows * (COST.hashProbe + COST.comparison * Math.log2(2 + Math.min(rows, wanted)));
}

export function cheapest<T extends { readonly cost: number }>(choices: readonly T[]): T {
  return choices.reduce((best, choice) => (choice.cost < best.cost ? choice : best));
}

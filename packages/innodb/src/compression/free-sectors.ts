/** The largest run that a page can need. Longer ones are kept together. */
const LONG = 130;

/** The unused sectors of a file, as runs that join when they touch. */
export class FreeSectors {
  private readonly lengthFrom = new Map<number, number>();
  private readonly startBefore = new Map<number, number>();
  private readonly startsByLength: Set<number>[] = [];

  /** @param end Every sector from here on is free. */
  constructor(public end: number) {}

  /** The start of the shortest run that will do, or else the end of the file. */
  take(count: number): number {
    for (let length = count; length <= LONG; length++) {
      for (const start of this.startsByLength[length] ?? []) {
        const rest = this.remove(start) - count;
        if (rest > 0) this.add(start + count, rest);
        return start;
      }
    }
    this.end += count;
    return this.end - count;
  }

  give(first: number, count: number): void {
    const start = this.startBefore.get(first) ?? first;
    const end = first + count + this.remove(first + count);
    this.remove(start);
    if (end === this.end) this.end = start;
    else this.add(start, end - start);
  }

  private add(start: number, length: number): void {
    this.lengthFrom.set(start, length);
    this.startBefore.set(start + length, start);
    this.startsByLength[Math.min(length, LONG)] ??= new Set();
    this.startsByLength[Math.min(length, LONG)].add(start);
  }

  /** Returns the length of the run, or 0 if none starts there. */
  private remove(start: number): number {
    const length = this.lengthFrom.get(start);
    if (length === undefined) return 0;
    this.lengthFrom.delete(start);
    this.startBefore.delete(start + length);
    this.startsByLength[Math.min(length, LONG)].delete(start);
    return length;
  }
}

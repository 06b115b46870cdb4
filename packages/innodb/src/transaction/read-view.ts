/**
 * Which transactions had committed at one moment.
 *
 *     ── all visible ──┤ lowMark ── visible unless in `active` ──┤ highMark ── none visible ──▶ transaction id
 *
 * It does not depend on who looks, so all who take a snapshot between the same two commits share one.
 */
export class ReadView {
  readonly lowMark: number;
  /** How many transactions hold it. */
  users = 0;

  /** @param active The ids of the transactions that were writing, ascending. */
  constructor(
    private readonly active: readonly number[],
    readonly highMark: number,
  ) {
    this.lowMark = active.length > 0 ? active[0] : highMark;
  }

  sees(id: number): boolean {
    return id < this.lowMark || (id < this.highMark && !this.active.includes(id));
  }
}

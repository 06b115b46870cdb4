/** What the change buffers of all indexes may take, and what they have done. */
export class ChangeBuffering {
  inserts = false;
  deleteMarks = false;
  /** The most that one index buffers, as a share of the pool's size. */
  largestShare = 0;
  readonly counters: { buffered: number; merged: number; merges: number } = { buffered: 0, merged: 0, merges: 0 };
}

/** Finds each row's frame. Both ends only ever move forward, so a partition takes linear time. */
import { comparatorOf } from '@handlerton/core/internal';
import type { FrameBound } from '../../binder/tree/window.ts';
import type { Partition } from './partition.ts';

/** The row whose results are being worked out. Ranges of rows hold their start, and not their end. */
export interface CurrentRow {
  readonly partition: Partition;
  place: number;
  /** The rows that tie with it. */
  peersStart: number;
  peersEnd: number;
  /** How many sets of peers there have been, its own included. */
  peerSets: number;
}

/**
 * Gives one end of the current row's frame.
 *
 * @param input Where the bound's inputs are in a row.
 */
export function frameEdge(
  bound: FrameBound,
  side: 'start' | 'end',
  input: number,
  descending: boolean,
  current: CurrentRow,
): () => number {
  const { partition } = current;
  const peers = (): number => (side === 'start' ? current.peersStart : current.peersEnd);
  const past = side === 'start' ? 0 : 1;
  switch (bound.kind) {
    case 'partition':
      return () => past * partition.size;
    case 'peers':
      return peers;
    case 'rows': {
      const offset = partition.at(0)[input] as number;
      return () => Math.max(0, Math.min(partition.size, current.place + offset + past));
    }
    case 'range': {
      const [compare, direction] = [comparatorOf(bound.domain), descending ? -1 : 1];
      let edge = 0;
      return () => {
        const limit = partition.at(current.place)[input + 1];
        if (limit === null) return peers();
        while (edge < partition.size && Math.sign(direction * compare(partition.at(edge)[input], limit)) < past) edge++;
        return edge;
      };
    }
  }
}

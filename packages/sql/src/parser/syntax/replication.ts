/** The statements about the binlog and replication. They are one kind, since their code is loaded only when needed. */
import type { ExpressionNode } from './query.ts';

export interface ReplicationStatement {
  readonly kind: 'replication';
  readonly command: ReplicationCommand;
}

export type ReplicaThread = 'receiver' | 'applier';

/** By lower-case name, in the newer spelling and without `source_`. */
export type SourceOptionsNode = ReadonlyMap<string, string | number>;

/** `legacy` is the spelling with MASTER or SLAVE, which the names of the columns follow. */
export type ReplicationCommand =
  | { readonly name: 'show-logs' }
  | { readonly name: 'show-log-status' }
  | {
      readonly name: 'show-events';
      readonly relay: boolean;
      readonly file?: string;
      readonly from?: number;
      readonly offset: number;
      readonly count: number;
    }
  | { readonly name: 'show-replicas'; readonly legacy: boolean }
  | { readonly name: 'show-replica-status'; readonly legacy: boolean }
  | { readonly name: 'purge'; readonly to: string | ExpressionNode }
  | { readonly name: 'reset-logs' }
  | { readonly name: 'binlog'; readonly base64: string }
  | { readonly name: 'change-source'; readonly options: SourceOptionsNode }
  | { readonly name: 'start-replica'; readonly threads: readonly ReplicaThread[]; readonly until?: SourceOptionsNode }
  | { readonly name: 'stop-replica'; readonly threads: readonly ReplicaThread[] }
  | { readonly name: 'reset-replica'; readonly all: boolean };

import type { ServerOptions } from '../connection/server.ts';

/** The only part of this folder that every server loads. */
export const loadReplication: NonNullable<ServerOptions['replication']> = async (server, shared) =>
  (await import('./index.ts')).openReplication(server, shared);

import { type Charset, type Collation, collationNamed, findCharset } from '@handlerton/core/internal';
import { UTF8 } from '@handlerton/core/parts';
import type { ServerSession } from '../session/server-session.ts';

/** The character sets that a client sends and receives in. They are looked up only when their variables change. */
export class ClientCharsets {
  #clientName: unknown;
  #client: Charset = UTF8;
  #resultsName: unknown;
  #connectionName: unknown;
  #results: Collation | undefined;

  constructor(private readonly session: ServerSession) {}

  get client(): Charset {
    const name = this.session.variable('character_set_client');
    if (name !== this.#clientName) this.#client = findCharset(String(name)) ?? UTF8;
    this.#clientName = name;
    return this.#client;
  }

  /** What text results are converted to and labelled with. Undefined leaves each column in its own character set. */
  get results(): Collation | undefined {
    const name = this.session.variable('character_set_results');
    const connectionName = this.session.variable('collation_connection');
    if (name === this.#resultsName && connectionName === this.#connectionName) return this.#results;
    this.#resultsName = name;
    this.#connectionName = connectionName;
    const charset = name === null || name === 'binary' ? undefined : findCharset(String(name));
    const ofConnection = collationNamed(String(connectionName));
    this.#results =
      charset && (ofConnection.charset === charset ? ofConnection : collationNamed(charset.defaultCollation));
    return this.#results;
  }
}

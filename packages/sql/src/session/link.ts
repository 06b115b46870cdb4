/** What a connection has agreed on with its client. */
export interface Link {
  compressed: boolean;
  /** Empty without TLS, as is `tlsVersion`. */
  cipher: string;
  tlsVersion: string;
  /** What VERSION() starts with, for a client that needs it. */
  versionPrefix?: string;
  /** Fetches one of the client's files, if it is willing to send them. */
  readFile?: ((name: string) => AsyncGenerator<Uint8Array>) | undefined;
}

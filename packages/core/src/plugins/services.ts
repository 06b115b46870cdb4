import type { Settings } from '../contract/variables.ts';
import type { Vfs } from '../vfs/vfs.ts';

/** Names a service of type `T`. */
export interface Token<T> {
  readonly id: symbol;
  /** Never set. It only carries the type. */
  readonly type?: T;
}

/**
 * Makes a token. Tokens of the same name are the same token.
 *
 * @example
 * const CLOCK = token<() => number>('my-plugin.clock');
 */
export function token<T>(name: string): Token<T> {
  return { id: Symbol.for(`handlerton.${name}`) };
}

/** The services of one database. Ask for them at the start, and pass them on as constructor arguments. */
export interface Services {
  get<T>(token: Token<T>): T;
}

/** Makes a service, once for each database, when it is first asked for. */
export interface Provider<T = unknown> {
  readonly token: Token<T>;
  create(services: Services): T;
}

/** Messages for whoever runs the server. */
export interface Log {
  info(message: string): void;
  warn(message: string): void;
  error(message: string): void;
}

/** Converts between JSON text and the form that a JSON column has in a row. */
export interface JsonFormat {
  /** Throws if the text is not JSON. */
  parse(text: string): Uint8Array;
  print(stored: Uint8Array): string;
}

/** The database's files. */
export const VFS: Token<Vfs> = token('vfs');
/** The global system variables. */
export const SETTINGS: Token<Settings> = token('settings');
/** The server's log. */
export const LOG: Token<Log> = token('log');
/** The server's JSON. The conformance suite and `startPlugin` have none. */
export const JSON_FORMAT: Token<JsonFormat> = token('json');

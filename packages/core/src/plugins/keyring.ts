import type { Token } from './services.ts';
import { token } from './services.ts';

/** Where master keys are kept, apart from the data that they protect. */
export interface Keyring {
  fetch(name: string): Uint8Array | undefined;
  /** Keeps a new key. It is durable when this returns. */
  store(name: string, key: Uint8Array): void;
}

/**
 * The database's keyring, which is undefined unless a plugin provides one.
 *
 * @example
 * const keys = new Map<string, Uint8Array>();
 * const keyring: Keyring = { fetch: (name) => keys.get(name), store: (name, key) => void keys.set(name, key) };
 * const plugin: Plugin = { name: 'my-keyring', provides: [{ token: KEYRING, create: () => keyring }] };
 */
export const KEYRING: Token<Keyring | undefined> = token('keyring');

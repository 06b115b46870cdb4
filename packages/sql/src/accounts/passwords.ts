/**
 * How the two plugins keep a password, and how a client proves that it knows one.
 *
 *     mysql_native_password   *HEX                  SHA-1 of its SHA-1, as in MySQL
 *     caching_sha2_password   $P$ROUNDS$SALT$HEX    PBKDF2 with SHA-256
 *
 * In both, a proof is H(password) XOR a mask that is made of H(H(password)) and the server's scramble. So whoever knows
 * H(H(password)), the verifier, can take off the mask and hash what is left. The first plugin stores its verifier. The
 * second keeps it only in memory, once the password has been set or a client has sent it.
 */
import { type AuthenticationPlugin, NATIVE_PASSWORD } from './account.ts';
import { bytesOfHex, hashOf, hexOf, sameSecret, stretched } from './adapters/crypto.ts';

const ROUNDS = 50_000;
const SALT_BYTES = 16;
const NATIVE_HASH = /^\*[0-9A-F]{40}$/;
const STRETCHED_HASH = /^\$P\$([1-9]\d{0,6})\$([0-9A-F]+)\$([0-9A-F]{64})$/;

export async function hashPassword(plugin: AuthenticationPlugin, password: Uint8Array): Promise<string> {
  if (password.length === 0) return '';
  if (plugin === NATIVE_PASSWORD) return `*${hexOf(verifierOf('sha1', password))}`;
  const salt = hexOf(crypto.getRandomValues(new Uint8Array(SALT_BYTES)));
  return `$P$${ROUNDS}$${salt}$${hexOf(await stretched(password, salt, ROUNDS))}`;
}

export function isHashOf(plugin: AuthenticationPlugin, hash: string): boolean {
  return hash === '' || (plugin === NATIVE_PASSWORD ? NATIVE_HASH : STRETCHED_HASH).test(hash);
}

export async function isPasswordOf(hash: string, password: Uint8Array): Promise<boolean> {
  const [, rounds, salt, key] = STRETCHED_HASH.exec(hash) ?? [];
  if (key) return sameSecret(key, hexOf(await stretched(password, salt, Number(rounds))));
  return sameSecret(hash, await hashPassword(NATIVE_PASSWORD, password));
}

export function verifierOf(algorithm: 'sha1' | 'sha256', password: Uint8Array): Uint8Array {
  return hashOf(algorithm, hashOf(algorithm, password));
}

export function isNativeProof(proof: Uint8Array, hash: string, scramble: Uint8Array): boolean {
  const verifier = bytesOfHex(hash.slice(1));
  return sameSecret(hexOf(hashOf('sha1', masked(proof, hashOf('sha1', scramble, verifier)))), hexOf(verifier));
}

export function isSha2Proof(proof: Uint8Array, verifier: Uint8Array, scramble: Uint8Array): boolean {
  return sameSecret(hexOf(hashOf('sha256', masked(proof, hashOf('sha256', verifier, scramble)))), hexOf(verifier));
}

/** XOR with a mask, which is repeated if need be. */
export function masked(bytes: Uint8Array, mask: Uint8Array): Uint8Array {
  return Uint8Array.from(bytes, (byte, i) => byte ^ mask[i % mask.length]);
}

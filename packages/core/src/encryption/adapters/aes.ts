/** The platform's AES-256, in the three modes that data at rest needs. It is loaded on first use. */

const crypto = (): typeof import('node:crypto') => process.getBuiltinModule('node:crypto');

/** The size of a key, except for `cryptPage`, whose key is twice that. */
export const KEY_BYTES = 32;
/** The size of a counter or a tweak. */
export const CIPHER_BLOCK = 16;
const [NONCE_BYTES, TAG_BYTES] = [12, 16];

export function randomBytes(length: number): Uint8Array {
  return crypto().randomFillSync(new Uint8Array(length));
}

/** Encrypts or decrypts in place, in counter mode. Under one key, no value of the counter may serve for other bytes. */
export function cryptStream(key: Uint8Array, counter: Uint8Array, bytes: Uint8Array): void {
  bytes.set(crypto().createCipheriv('aes-256-ctr', key, counter).update(bytes));
}

/** Encrypts or decrypts at least 16 bytes in place, in XTS mode, which is for places that are overwritten. */
export function cryptPage(
  direction: 'encrypt' | 'decrypt',
  key: Uint8Array,
  tweak: Uint8Array,
  bytes: Uint8Array,
): void {
  const { createCipheriv, createDecipheriv } = crypto();
  const cipher =
    direction === 'encrypt' ? createCipheriv('aes-256-xts', key, tweak) : createDecipheriv('aes-256-xts', key, tweak);
  bytes.set(cipher.update(bytes));
}

/** A key encrypted under another, as base64 of a nonce, a tag and the ciphertext in GCM mode. */
export function wrapKey(master: Uint8Array, key: Uint8Array): string {
  const nonce = randomBytes(NONCE_BYTES);
  const cipher = crypto().createCipheriv('aes-256-gcm', master, nonce);
  const wrapped = [cipher.update(key), cipher.final()];
  return Buffer.concat([nonce, cipher.getAuthTag(), ...wrapped]).toString('base64');
}

/** Undefined if it was wrapped under another key, or has been changed. */
export function unwrapKey(master: Uint8Array, wrapped: string): Uint8Array | undefined {
  const bytes = Buffer.from(wrapped, 'base64');
  try {
    const cipher = crypto().createDecipheriv('aes-256-gcm', master, bytes.subarray(0, NONCE_BYTES));
    cipher.setAuthTag(bytes.subarray(NONCE_BYTES, NONCE_BYTES + TAG_BYTES));
    return Buffer.concat([cipher.update(bytes.subarray(NONCE_BYTES + TAG_BYTES)), cipher.final()]);
  } catch {
    return undefined;
  }
}

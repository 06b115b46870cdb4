import { masterKeyMissing } from '../../errors/keyring-errors.ts';
import { newerFormat } from '../../errors/storage-errors.ts';
import { attempt } from '../../vfs/adapters/system-calls.ts';
import type { Keyring } from '../keyring.ts';
import { KEYRING } from '../keyring.ts';
import type { Plugin } from '../plugin.ts';
import { SETTINGS } from '../services.ts';

// An `import` of node:fs would load Node's streams at every start.
const { closeSync, existsSync, fsyncSync, openSync, readFileSync, renameSync, writeFileSync } =
  process.getBuiltinModule('node:fs');
const { dirname, resolve } = process.getBuiltinModule('node:path');

const FORMAT_VERSION = 1;
const OWNER_ONLY = 0o600;

/**
 * A keyring in the file that `keyring_file_data` names. Without that variable it provides none. The keys in the file
 * are not encrypted, so it belongs on another volume than the data.
 *
 * @example
 * await createDatabase({ plugins: [keyringFile(), innodb()], variables: { keyring_file_data: '/secrets/keyring' } });
 */
export function keyringFile(): Plugin {
  return {
    name: 'keyring_file',
    variables: [
      {
        name: 'keyring_file_data',
        description: 'The file that holds the master keys for encryption. It is made when the first key is.',
        scope: 'global',
        readOnly: true,
        type: 'text',
        default: null,
      },
    ],
    provides: [
      {
        token: KEYRING,
        create(services) {
          const path = services.get(SETTINGS).get('keyring_file_data');
          return path ? new KeyringFile(resolve(String(path))) : undefined;
        },
      },
    ],
  };
}

/** JSON: `{ "version": 1, "keys": { name: base64 } }`. It is read for each call, so it can be put back at any time. */
class KeyringFile implements Keyring {
  constructor(private readonly path: string) {}

  fetch(name: string): Uint8Array | undefined {
    const key = this.#read().get(name);
    return key === undefined ? undefined : Buffer.from(key, 'base64');
  }

  store(name: string, key: Uint8Array): void {
    const keys = Object.fromEntries(this.#read().set(name, Buffer.from(key).toString('base64')));
    const [path, replacement] = [this.path, `${this.path}.new`];
    attempt('write', path, () => {
      writeFileSync(replacement, `${JSON.stringify({ version: FORMAT_VERSION, keys }, null, 2)}\n`, {
        mode: OWNER_ONLY,
        flush: true,
      });
      renameSync(replacement, path);
      if (process.platform !== 'win32') syncFolder(dirname(path));
    });
  }

  #read(): Map<string, string> {
    const { path } = this;
    const text = attempt('read', path, () => (existsSync(path) ? readFileSync(path, 'utf8') : ''));
    if (text === '') return new Map();
    const { version, keys } = parsed(text);
    if (typeof version === 'number' && version > FORMAT_VERSION) throw newerFormat(path, version, FORMAT_VERSION);
    const valid =
      typeof keys === 'object' && keys !== null && Object.values(keys).every((key) => typeof key === 'string');
    if (!valid) throw masterKeyMissing(`'${path}' is not a keyring file`);
    return new Map(Object.entries(keys));
  }
}

function parsed(text: string): { version?: unknown; keys?: unknown } {
  try {
    return JSON.parse(text) ?? {};
  } catch {
    return {};
  }
}

function syncFolder(path: string): void {
  const descriptor = openSync(path, 'r');
  try {
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

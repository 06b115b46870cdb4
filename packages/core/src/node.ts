export { keyringFile } from './plugins/adapters/keyring-file.ts';
export { openDiskVfs } from './vfs/adapters/disk-vfs.ts';

import type { Vfs } from './vfs/vfs.ts';

export { keyringFile } from './plugins/adapters/keyring-file.ts';

/**
 * The files of a directory, which is made if it is missing. Until `close`, or the end of the process, any other attempt
 * to open it fails with error 1015.
 *
 * @example
 * const vfs = await openDiskVfs('./data');
 * await vfs.close();
 */
export async function openDiskVfs(directory: string): Promise<Vfs & { close(): Promise<void> }> {
  return (await import('./vfs/adapters/disk-vfs.ts')).openDiskVfs(directory);
}

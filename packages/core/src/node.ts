export { openDiskVfs } from './vfs/adapters/disk-vfs.ts';

export { BinaryLog } from './binary-log.ts';
export { recover } from './recovery.ts';

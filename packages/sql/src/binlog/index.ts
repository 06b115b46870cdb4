export { BinaryLog } from './binary-log.ts';
export { logOwedDefinitions } from './recording/owed-definitions.ts';
export { recover } from './recovery.ts';

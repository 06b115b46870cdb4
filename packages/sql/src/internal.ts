/** What the `handlerton` command needs. It is no part of the public API, and may change in any release. */
export { type Cell, Console, type Display, type Heading, type Summary } from './api/console.ts';

/** Loaded only for `inspect`. */
export const logInspector = (): Promise<typeof import('./binlog/inspect.ts')> => import('./binlog/inspect.ts');

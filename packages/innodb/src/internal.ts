/** What only the `handlerton` command needs. It is no part of the API. */
export type { InspectedFile } from './inspection/opened-tablespace.ts';
export { inspectTablespace } from './inspection/report.ts';

export type { InspectedFile } from './inspection/opened-tablespace.ts';
export { inspectTablespace } from './inspection/report.ts';

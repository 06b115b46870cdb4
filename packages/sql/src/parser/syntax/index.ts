export type * from './accounts.ts';
export type * from './data-change.ts';
export type * from './literal.ts';
export type * from './query.ts';
export type * from './schema.ts';
export type * from './session.ts';
export type * from './show.ts';
export type * from './statement.ts';

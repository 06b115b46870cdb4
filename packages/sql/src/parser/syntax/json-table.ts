import type { TypeNode } from './literal.ts';

/** ON EMPTY or ON ERROR. */
export interface FallbackNode<Default> {
  readonly action: 'null' | 'error' | 'default';
  readonly value?: Default;
}

export type JsonColumnNode =
  | { readonly role: 'ordinality'; readonly name: string }
  | { readonly role: 'exists'; readonly name: string; readonly type: TypeNode; readonly path: string }
  | JsonValueColumnNode
  | JsonRowsNode;

export interface JsonValueColumnNode {
  readonly role: 'value';
  readonly name: string;
  readonly type: TypeNode;
  readonly path: string;
  readonly onEmpty: FallbackNode<string>;
  readonly onError: FallbackNode<string>;
}

/** A row for each value at a path: the whole of a JSON_TABLE, or a NESTED PATH in it. */
export interface JsonRowsNode {
  readonly role: 'rows';
  readonly path: string;
  readonly columns: readonly JsonColumnNode[];
}

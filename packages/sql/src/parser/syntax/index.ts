/** The syntax tree: what a statement says, with no name resolved. Names keep their case unless a field says otherwise. */
export type * from './administration.ts';
export type * from './data-change.ts';
export type * from './data-type.ts';
export type {
  ColumnNode,
  ComparisonOperator,
  DefaultNode,
  InsertedValueNode,
  Literal,
  LiteralNode,
  ParameterNode,
  StringLiteral,
  SystemVariableNode,
  UserVariableNode,
  WindowFunctionName,
} from './expression.ts';
export type * from './names.ts';
export type * from './query.ts';
export type * from './schema.ts';
export type * from './show.ts';
export type * from './statement.ts';
export type * from './transaction.ts';

import type { CallNode, ExpressionNode } from '../syntax/index.ts';

export function call(name: string, args: readonly ExpressionNode[], modifier?: string): CallNode {
  return { kind: 'call', name, args, modifier };
}

export function not(operand: ExpressionNode): ExpressionNode {
  return { kind: 'not', operand };
}

/** The body of a stored program: blocks, declarations and the flow of control. */
import {
  cursorWithInto,
  declaredTooLate,
  handledTwice,
  lacksReturn,
  returnOutsideFunction,
  wrongEndLabel,
} from '../../errors/programs.ts';
import { columnType } from '../expressions/types.ts';
import type { Parser } from '../parser.ts';
import { ProgramScope } from '../program-scope.ts';
import type {
  Block,
  CursorNode,
  ExpressionNode,
  Handler,
  Literal,
  ProgramBody,
  ProgramHead,
  Step,
  TypeNode,
} from '../syntax/index.ts';
import { handledCondition, numberOrState } from './conditions.ts';
import { embeddedStatement } from './embedded.ts';

type Rule = (parser: Parser, scope: ProgramScope) => Step;

/** The steps that cannot have a label, each after its first word. */
const STEPS = new Map<string, Rule>(
  Object.entries<Rule>({
    if: ifStep,
    case: caseStep,
    leave: (parser, scope) => ({ kind: 'leave', label: scope.label(parser.name(), false) }),
    iterate: (parser, scope) => ({ kind: 'iterate', label: scope.label(parser.name(), true) }),
    return(parser, scope) {
      if (scope.head.kind !== 'function') throw returnOutsideFunction();
      scope.returns = true;
      return { kind: 'return', value: parser.expression() };
    },
    open: (parser, scope) => ({ kind: 'open', cursor: scope.declared('cursor', parser.name()) }),
    close: (parser, scope) => ({ kind: 'close', cursor: scope.declared('cursor', parser.name()) }),
    fetch(parser, scope) {
      parser.acceptPhrase('next from', 'from');
      const cursor = scope.declared('cursor', parser.name());
      parser.expect('into');
      return { kind: 'fetch', cursor, targets: parser.list(() => parser.localVariable()) };
    },
  }),
);

export function programBody(parser: Parser, head: ProgramHead): ProgramBody {
  const { start } = parser.token;
  const scope = new ProgramScope(head);
  parser.program = scope;
  const body = step(parser, scope);
  parser.program = undefined;
  if (head.kind === 'function' && !scope.returns) throw lacksReturn(head.name);
  return { body, slots: scope.slots, forbidden: scope.forbidden, text: parser.textFrom(start) };
}

/** The type of a variable, a parameter or a function's result. */
export function variableType(parser: Parser): TypeNode {
  const type = columnType(parser);
  return parser.accept('collate') ? { ...type, collation: parser.anyWord().toLowerCase() } : type;
}

function step(parser: Parser, scope: ProgramScope): Step {
  return parser.nested(() => {
    const isLabelled = parser.atName && parser.peek().key === ':';
    if (isLabelled || parser.atAny('begin', 'loop', 'while', 'repeat')) return labelled(parser, scope, isLabelled);
    const rule = STEPS.get(parser.token.key);
    if (!rule) return embeddedStatement(parser, scope);
    parser.advance();
    return rule(parser, scope);
  });
}

/** One or more, up to any of some keywords. */
function stepsUntil(parser: Parser, scope: ProgramScope, ...ends: string[]): Step[] {
  const steps: Step[] = [];
  do {
    steps.push(step(parser, scope));
    parser.expect(';');
  } while (!parser.atAny(...ends) || parser.peek().key === ':');
  return steps;
}

function labelled(parser: Parser, scope: ProgramScope, hasLabel: boolean): Step {
  const name = hasLabel ? parser.name() : undefined;
  if (hasLabel) parser.expect(':');
  const opening = parser.expectPhrase('begin', 'loop', 'while', 'repeat');
  const node = scope.underLabel(name, opening !== 'begin', (label) =>
    opening === 'begin' ? scope.inBlock(() => block(parser, scope, label)) : loop(parser, scope, opening, label),
  );
  if (name !== undefined && parser.atName) {
    const endName = parser.name();
    if (endName.toLowerCase() !== name.toLowerCase()) throw wrongEndLabel(endName);
  }
  return node;
}

function loop(parser: Parser, scope: ProgramScope, opening: string, label: number): Step {
  const condition = opening === 'while' ? parser.expression() : undefined;
  if (condition) parser.expect('do');
  const steps = stepsUntil(parser, scope, opening === 'repeat' ? 'until' : 'end');
  const until = parser.accept('until') ? parser.expression() : undefined;
  parser.expect('end', opening);
  return { kind: 'loop', label, while: condition, until, steps };
}

function block(parser: Parser, scope: ProgramScope, label: number): Block {
  const declarations: Step[] = [];
  const cursors: CursorNode[] = [];
  const handlers: Handler[] = [];
  for (; parser.accept('declare'); parser.expect(';')) {
    if (parser.atAny('continue', 'exit')) handlers.push(handler(parser, scope, handlers));
    else if (parser.peek().key === 'cursor') {
      cursors.push(cursor(parser, scope));
      if (handlers.length > 0) throw declaredTooLate('cursor');
    } else {
      if (parser.peek().key === 'condition') condition(parser, scope);
      else declarations.push(...variables(parser, scope));
      if (cursors.length + handlers.length > 0) throw declaredTooLate('variable');
    }
  }
  const steps = parser.at('end') ? [] : stepsUntil(parser, scope, 'end');
  parser.expect('end');
  return { kind: 'block', label, declarations, cursors, handlers, steps };
}

/** The default is worked out for each variable in turn. */
function variables(parser: Parser, scope: ProgramScope): Step[] {
  const names = parser.list(() => parser.name());
  const type = variableType(parser);
  const value = parser.accept('default') ? parser.expression() : literal({ type: 'null' });
  return names.map((name) => ({
    kind: 'assign',
    target: scope.declareVariable({ kind: 'variable', name, type }),
    value,
  }));
}

function condition(parser: Parser, scope: ProgramScope): void {
  const name = parser.name();
  parser.expect('condition', 'for');
  scope.declare('condition', name, numberOrState(parser));
}

function cursor(parser: Parser, scope: ProgramScope): CursorNode {
  const name = parser.name();
  parser.expect('cursor', 'for');
  const refusal = parser.expected('a query');
  const query = parser.statement();
  if (query.kind !== 'query') throw refusal;
  if (query.into) throw cursorWithInto();
  const node = { name, query };
  scope.declare('cursor', name, node);
  return node;
}

function handler(parser: Parser, scope: ProgramScope, earlier: readonly Handler[]): Handler {
  const action = parser.expectPhrase('continue', 'exit');
  parser.expect('handler', 'for');
  const conditions = parser.list(handledCondition);
  const all = [...earlier.flatMap((each) => each.conditions), ...conditions].map(({ value }) => value);
  if (new Set(all).size < all.length) throw handledTwice();
  return { action, conditions, body: scope.inHandler(() => step(parser, scope)) };
}

function ifStep(parser: Parser, scope: ProgramScope): Step {
  const { conditions, branches, otherwise = [] } = branchesOf(parser, scope, 'elseif');
  parser.expect('end', 'if');
  return { kind: 'choice', conditions, branches, otherwise };
}

function caseStep(parser: Parser, scope: ProgramScope): Step {
  const operand = parser.at('when') ? undefined : parser.expression();
  parser.expect('when');
  const choice = { kind: 'choice', ...branchesOf(parser, scope, 'when') } as const;
  parser.expect('end', 'case');
  if (!operand) return choice;
  const branches = choice.conditions.map((when, value) => ({ when, result: literal({ type: 'integer', value }) }));
  return { ...choice, conditions: [], selector: { kind: 'case', operand, branches } };
}

function branchesOf(
  parser: Parser,
  scope: ProgramScope,
  separator: string,
): { conditions: ExpressionNode[]; branches: Step[][]; otherwise: Step[] | undefined } {
  const conditions: ExpressionNode[] = [];
  const branches: Step[][] = [];
  do {
    conditions.push(parser.expression());
    parser.expect('then');
    branches.push(stepsUntil(parser, scope, separator, 'else', 'end'));
  } while (parser.accept(separator));
  return { conditions, branches, otherwise: parser.accept('else') ? stepsUntil(parser, scope, 'end') : undefined };
}

/** One that is not in the text. */
function literal(value: Literal): ExpressionNode {
  return { kind: 'literal', literal: value, start: -1 };
}

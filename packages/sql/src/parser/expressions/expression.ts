/**
 * Operators, from the loosest to the tightest:
 *
 *     OR ||      XOR      AND &&      NOT      = < IS      IN BETWEEN LIKE REGEXP
 *     |      &      << >>      + -      * / DIV %      ^      || (PIPES_AS_CONCAT)      - ~ ! BINARY      COLLATE
 */
import type { Parser } from '../parser.ts';
import type { ComparisonOperator, ExpressionNode } from '../syntax/index.ts';
import { atIntervalFunction, interval, shifted } from './intervals.ts';
import { call, not } from './nodes.ts';
import { primary, subquery } from './primary.ts';
import { charsetName } from './types.ts';

const COMPARISONS = new Map<string, ComparisonOperator>([
  ...(['=', '<>', '<', '<=', '>', '>=', '<=>'] as const).map((operator) => [operator, operator] as const),
  ['!=', '<>'],
]);
const PREDICATES = new Set(['in', 'between', 'like', 'regexp', 'rlike']);
const STRENGTHS: ReadonlyMap<string, number> = new Map(
  [['|'], ['&'], ['<<', '>>'], ['+', '-'], ['*', '/', 'div', '%', 'mod'], ['^']].flatMap((operators, strength) =>
    operators.map((operator) => [operator, strength]),
  ),
);

/** A run of ORs is one node, and so is a run of ANDs, so that 10,000 of them make a shallow tree. */
export function expression(parser: Parser): ExpressionNode {
  const first = exclusiveOr(parser);
  if (!parser.at('or') && !parser.at('||')) return first;
  const args = [first];
  while (parser.accept('or') || parser.accept('||')) args.push(exclusiveOr(parser));
  return { kind: 'or', args };
}

function exclusiveOr(parser: Parser): ExpressionNode {
  let left = conjunction(parser);
  while (parser.accept('xor')) left = call('xor', [left, conjunction(parser)]);
  return left;
}

function conjunction(parser: Parser): ExpressionNode {
  const first = negation(parser);
  if (!parser.at('and') && !parser.at('&&')) return first;
  const args = [first];
  while (parser.accept('and') || parser.accept('&&')) args.push(negation(parser));
  return { kind: 'and', args };
}

function negation(parser: Parser): ExpressionNode {
  return !parser.options.highNotPrecedence && parser.accept('not') ? not(parser.nested(negation)) : comparison(parser);
}

function comparison(parser: Parser): ExpressionNode {
  let left = predicate(parser);
  for (;;) {
    if (parser.accept('is')) {
      const negated = parser.accept('not');
      const test = parser.expectPhrase('null', 'true', 'false', 'unknown');
      left = { kind: 'is', operand: left, test: test === 'unknown' ? 'null' : test, negated };
      continue;
    }
    const operator = COMPARISONS.get(parser.token.key);
    if (!operator) return left;
    parser.advance();
    if (operator !== '<=>' && parser.atAny('any', 'some', 'all') && parser.peek().key === '(') {
      const quantifier = parser.advance().key === 'all' ? 'all' : 'any';
      left = { kind: 'quantified', operator, quantifier, left, query: subquery(parser) };
    } else left = { kind: 'comparison', operator, left, right: predicate(parser) };
  }
}

function predicate(parser: Parser): ExpressionNode {
  const operand = arithmetic(parser, 0);
  if (parser.token.type !== 'word') return operand;
  if (parser.acceptAll('sounds', 'like')) {
    const [left, right] = [operand, arithmetic(parser, 0)].map((side) => call('soundex', [side]));
    return { kind: 'comparison', operator: '=', left, right };
  }
  if (parser.acceptAll('member', 'of'))
    return call('member of', [operand, parser.inParentheses(() => parser.expression())]);
  const negated = parser.at('not') && PREDICATES.has(parser.peek().key) && parser.accept('not');
  if (!PREDICATES.has(parser.token.key) || parser.atAll('in', 'boolean') || parser.atAll('in', 'natural'))
    return operand;
  const { key } = parser.advance();
  if (key === 'in' && parser.opensQuery()) {
    const query = subquery(parser);
    return {
      kind: 'quantified',
      operator: negated ? '<>' : '=',
      quantifier: negated ? 'all' : 'any',
      left: operand,
      query,
    };
  }
  const test = predicateAfter(key, operand, parser);
  return negated ? not(test) : test;
}

function predicateAfter(keyword: string, operand: ExpressionNode, parser: Parser): ExpressionNode {
  if (keyword === 'in') return { kind: 'in', operand, list: parser.listInParentheses(() => parser.expression()) };
  const first = arithmetic(parser, 0);
  if (keyword === 'like')
    return { kind: 'like', operand, pattern: first, escape: parser.accept('escape') ? unary(parser) : undefined };
  if (keyword !== 'between') return call('regexp_like', [operand, first]);
  parser.expect('and');
  return { kind: 'between', operand, low: first, high: parser.nested(predicate) };
}

/** Takes the operators that are at least so strong. */
function arithmetic(parser: Parser, least: number): ExpressionNode {
  let left = unary(parser);
  while (parser.options.pipesAsConcat && parser.accept('||')) left = call('concat', [left, unary(parser)]);
  for (;;) {
    const { key } = parser.token;
    const strength = STRENGTHS.get(key);
    if (strength === undefined || strength < least) return left;
    parser.advance();
    if ((key === '+' || key === '-') && parser.at('interval') && !atIntervalFunction(parser)) {
      left = shifted(left, key, interval(parser));
    } else left = call(key === '%' ? 'mod' : key, [left, arithmetic(parser, strength + 1)]);
  }
}

function unary(parser: Parser): ExpressionNode {
  if (parser.token.key !== '') {
    if (parser.accept('-')) return call('neg', [parser.nested(unary)]);
    if (parser.accept('+')) return parser.nested(unary);
    if (parser.accept('~')) return call('~', [parser.nested(unary)]);
    if (parser.accept('!') || (parser.options.highNotPrecedence && parser.accept('not')))
      return not(parser.nested(unary));
    if (parser.accept('binary')) return { kind: 'cast', operand: parser.nested(unary), type: { name: 'binary' } };
  }
  let operand = parser.at('position') && parser.peek().key === '(' ? position(parser) : primary(parser);
  while (parser.accept('collate')) operand = { kind: 'collate', operand, collation: charsetName(parser) };
  return operand;
}

/** POSITION(a IN b) is here, and not with the other calls, because its first operand has to stop short of IN. */
function position(parser: Parser): ExpressionNode {
  parser.expect('position', '(');
  const wanted = parser.nested(() => arithmetic(parser, 0));
  parser.expect('in');
  const text = parser.expression();
  parser.expect(')');
  return call('locate', [wanted, text]);
}

import { describe, expect, test } from 'vitest';
import { parseExpression } from '../../src/parser/index.ts';

/** A tree with every operator before its operands, in parentheses. */
function outline(node) {
  const group = (head, ...parts) => `(${[head, ...parts.map(outline)].join(' ')})`;
  switch (node.kind) {
    case 'literal':
      return String(node.literal.value ?? node.literal.text ?? node.literal.type);
    case 'column':
      return [node.database, node.table, node.name].filter(Boolean).join('/');
    case 'comparison':
      return group(node.operator, node.left, node.right);
    case 'between':
      return group('between', node.operand, node.low, node.high);
    case 'is':
      return group(`is-${node.negated ? 'not-' : ''}${node.test}`, node.operand);
    case 'like':
      return group('like', node.operand, node.pattern);
    case 'in':
      return group('in', node.operand, ...node.list);
    case 'call':
      return group(node.modifier ? `${node.name}:${node.modifier}` : node.name, ...node.args);
    default:
      return group(node.kind, ...(node.args ?? node.items ?? (node.operand ? [node.operand] : [])));
  }
}

const literalOf = (text, options = {}) => parseExpression(text, options).literal;

test.each([
  ['a or b xor c and not d = e', '(or a (xor b (and c (not (= d e)))))'],
  ['a | b & c << d + e * f ^ g', '(| a (& b (<< c (+ d (* e (^ f g))))))'],
  ['a - b - c', '(- (- a b) c)'],
  ['a div b % c', '(mod (div a b) c)'],
  ['-a ^ b', '(^ (neg a) b)'],
  ['!a = b', '(= (not a) b)'],
  ['a--b', '(- a (neg b))'],
  ['a = b is not null', '(is-not-null (= a b))'],
  ['a = b in (1, 2)', '(= a (in b 1 2))'],
  ['a between b and c and d', '(and (between a b c) d)'],
  ['a not like b + 1', '(not (like a (+ b 1)))'],
  ['a || b && c', '(or a (and b c))'],
  ['-a collate latin1_bin', '(neg (collate a))'],
  ['a + interval 1 day - interval b hour', '(date_sub:hour (date_add:day a 1) b)'],
  ['interval (1) day + a', '(date_add:day a 1)'],
  ['a + interval(1, 2)', '(+ a (interval 1 2))'],
  ["trim(leading 'x' from a)", '(trim:leading a x)'],
  ['position(a in b)', '(locate a b)'],
  ["a->>'$.b'", '(json_unquote (json_extract a $.b))'],
  ['((select 1) + 1, (select 2))', '(row (+ (subquery) 1) (subquery))'],
  ['((select 1) union (select 2))', '(subquery)'],
  ['d.select.1st + 2nd', '(+ d/select/1st 2nd)'],
  ['__proto__ + constructor(1)', '(+ __proto__ (constructor 1))'],
  ['1 /*! + 2 */ /*!99999 + 3 */ /* + 4 */ # + 5', '(+ 1 2)'],
])('%s', (text, expected) => {
  expect(outline(parseExpression(text, {}))).toBe(expected);
});

test.each([
  ['a || b * c', { pipesAsConcat: true }, '(* (concat a b) c)'],
  ['not a = b', { highNotPrecedence: true }, '(= (not a) b)'],
  ['"a"."b"', { ansiQuotes: true }, 'a/b'],
])('%s under %o', (text, options, expected) => {
  expect(outline(parseExpression(text, options))).toBe(expected);
});

describe('literals', () => {
  test('an integer is a bigint only beyond 2^53', () => {
    expect(literalOf('9007199254740991').value).toBe(9007199254740991);
    expect(literalOf('9007199254740993').value).toBe(9007199254740993n);
  });

  test('a point makes a decimal, and an exponent a float', () => {
    expect(literalOf('.50')).toEqual({ type: 'decimal', text: '.50' });
    expect(literalOf('1.5e-1')).toEqual({ type: 'float', value: 0.15 });
  });

  test('strings are unescaped and joined', () => {
    expect(literalOf(String.raw`'a''\n\%\q' "b"`).value).toBe("a'\n\\%qb");
    expect(literalOf(String.raw`'a\'`, { noBackslashEscapes: true }).value).toBe('a\\');
  });

  test('digits and raw bytes give bytes', () => {
    expect([...literalOf('0x1ff').bytes]).toEqual([1, 255]);
    expect([...literalOf("b'100000001'").bytes]).toEqual([1, 1]);
    expect([...literalOf("_binary 'é\udcff'").bytes]).toEqual([0xc3, 0xa9, 0xff]);
  });
});

test('10,000 ORs are one node', () => {
  expect(parseExpression(Array(10_000).fill('a = 1').join(' or '), {}).args).toHaveLength(10_000);
});

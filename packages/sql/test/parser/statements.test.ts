import { expect, test } from 'vitest';
import { parseStatement } from '../../src/parser/index.ts';
import { shapeOf } from '../../src/parser/shape.ts';

const parse = (sql) => parseStatement(sql, {}).statement;

function failureOf(sql) {
  try {
    return parse(sql);
  } catch ({ errno, message }) {
    return `${errno} ${message}`;
  }
}

test.each([
  ['select 1 +', /^1064 .*expected an expression near '' at line 1$/],
  ['select 1\nfrom t\nwhere order', /^1064 .*near 'order' at line 3$/],
  ['create table t (key int)', /^1064 .*near 'int\)'/],
  ['create table order (a int)', /^1064 .*a reserved word is a name only in backticks/],
  ["select 'a", /^1064 .*the quote is never closed/],
  ['select 1 /* a', /^1064 .*the comment is never closed/],
  ["select x'f'", /^1064 .*pairs of hexadecimal digits/],
  ['select\u00a01', /^1064 .*U\+00A0 is not a plain space/],
  ['select ?', /^1064 .*only a prepared statement has parameters/],
  ['select 1; select 2', /^1064 .*near 'select 2'/],
  ['select * from a left join b', /^1064 .*expected ON or USING/],
  ['select * from (select 1)', /^1248 /],
  ['select (select 1 into @a)', /^3954 /],
  ['select `\udcff`', /^1300 /],
  ['create tablespace x', /^1235 .*CREATE TABLESPACE/],
])('%j is refused', (sql, expected) => {
  expect(failureOf(sql)).toMatch(expected);
});

test.each(['(', 'not ', '- ', 'f(', '(select ', 'case when ', '1 between 1 and ', '@a := ', '(select 1 from ('])(
  'nesting %j without end is refused before the stack runs out',
  (opener) => {
    expect(failureOf(`select ${opener.repeat(5000)}1`)).toMatch(/^1436 .*over 256 levels/);
  },
);

test('statements are read one at a time, so a later fault does not fail an earlier one', () => {
  const sql = "select ';'; select 'unclosed";
  const { statement, next } = parseStatement(sql, {}, 0, true);
  expect(statement.text).toBe("select ';'");
  expect(() => parseStatement(sql, {}, next, true)).toThrow('never closed');
  expect(parseStatement('do 1; ;\n', {}, 0, true).next).toBeUndefined();
});

test('JOIN binds tighter than a comma, and a late ON belongs to the earlier JOIN', () => {
  const outline = (node) => (node.kind === 'join' ? `(${outline(node.left)} ${outline(node.right)})` : node.table.name);
  const joins = (from) => outline(parse(`select 1 from ${from}`).body.from);
  expect(joins('a, b join c on 1')).toBe('(a (b c))');
  expect(joins('a join b join c on 1')).toBe('((a b) c)');
  expect(joins('a left join b join c on 1 on 2')).toBe('(a (b c))');
});

test('INTERSECT binds tighter than UNION, and ORDER BY applies to the whole', () => {
  expect(parse('select 1 union select 2 intersect select 3 order by 1')).toMatchObject({
    body: { operator: 'union', inputs: [{ kind: 'select' }, { operator: 'intersect' }] },
    orderBy: [{ descending: false }],
  });
});

test("a view's text reads the same without the versioned comments of a dump", () => {
  const { query } = parse('/*!50001 create */ /*!50001 view v as select 1 */ /*!50001 + 2 */');
  expect(query.text.replace(/\s+/g, ' ')).toBe('select 1 + 2');
});

test('statements share a shape if they differ only in the values of literals', () => {
  const key = (sql) => shapeOf(sql, {}).key;
  expect(shapeOf("select c1 from t2 where a = 12 and b = 'it''s' -- 3", {}).values).toEqual([12, "it's"]);
  expect(key("select 1, 'a', 1.50")).toBe(key("select 22, 'bb', 2.25"));
  expect(new Set(['1', "'1'", '1.0', '1.00', '1e0', '`1`'].map((value) => key(`select ${value}`))).size).toBe(6);
});

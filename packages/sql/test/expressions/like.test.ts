import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compileLike, likePrefix } from '../../src/expressions/text/like-pattern.ts';

const stringsOf = (...units) => fc.array(fc.constantFrom(...units), { maxLength: 7 }).map((each) => each.join(''));

test('a pattern matches what the same regular expression matches', () => {
  const property = fc.property(stringsOf('a', 'b', '😀'), stringsOf('a', 'b', '😀', '%', '%', '_'), (text, pattern) => {
    const expected = new RegExp(`^${pattern.replaceAll('%', '.*').replaceAll('_', '.')}$`, 'u').test(text);
    expect(compileLike(pattern, '\\', (codePoint) => codePoint)(text)).toBe(expected);
  });
  fc.assert(property, { seed: 7, numRuns: 5000 });
});

test('many wildcards cost no more than reading the text once', () => {
  let weighed = 0;
  const weigh = (codePoint) => {
    weighed++;
    return codePoint;
  };
  expect(compileLike(`${'%é'.repeat(50)}%b%`, '\\', weigh)('é'.repeat(10_000))).toBe(false);
  expect(weighed).toBeLessThan(10_100);
});

test.each([
  ['ab%c', 'ab', false],
  ['a\\%b', 'a%b', true],
  ['a_', 'a', false],
  ['a\\', 'a\\', true],
])('the prefix of %s is %s', (pattern, prefix, exact) => {
  expect(likePrefix(pattern, '\\')).toEqual({ prefix, exact });
});

import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decodeJson, extractStored } from '../../src/expressions/json/binary-reader.ts';
import { encodeJson } from '../../src/expressions/json/binary-writer.ts';
import { jsonKey } from '../../src/expressions/json/ordering.ts';
import { parseJson } from '../../src/expressions/json/parsing.ts';
import { descendantsOf, parsePath, select } from '../../src/expressions/json/path.ts';
import { jsonText } from '../../src/expressions/json/printing.ts';
import { hexOf } from '../../src/expressions/text/bytes.ts';

const seeded = { seed: 7, numRuns: 300 };
const parse = (text) => parseJson(text, (reason) => new Error(reason));
const stored = (text) => jsonText(decodeJson(encodeJson(parse(text))));

test('a document survives being parsed, stored and printed', () => {
  const property = fc.property(fc.json({ stringUnit: 'grapheme' }), (text) => {
    expect(JSON.parse(stored(text))).toEqual(JSON.parse(text));
  });
  fc.assert(property, seeded);
});

test('a container of more than 64 KB takes the large form', () => {
  const text = `{"a": [70000, -1, true], "__proto__": "${'x'.repeat(70_000)}"}`;
  expect(encodeJson(parse(text))[0]).toBe(1);
  expect(stored(text)).toBe(text);
});

test("the stored bytes are laid out as MySQL's", () => {
  const [tag, count, size, key, value, name] = ['00', '0100', '0C00', '0B000100', '050100', '61'];
  expect(hexOf(encodeJson(parse('{"a": 1}')))).toBe(tag + count + size + key + value + name);
});

test('keys are in the order of the numbers that they stand for', () => {
  const numbers = fc.oneof(fc.integer(), fc.double({ noNaN: true, noDefaultInfinity: true }));
  const property = fc.property(numbers, numbers, (a, b) => {
    expect(jsonKey(parse(String(a))) < jsonKey(parse(String(b)))).toBe(a < b);
  });
  fc.assert(property, seeded);
});

test.each([
  ['$[last]', [4]],
  ['$[last - 1]', [3]],
  ['$[1 to last-1]', [2, 3]],
  ['$[2 to 9]', [3, 4]],
  ['$[last - 4]', []],
])('%s selects %j', (path, values) => {
  expect(select([1, 2, 3, 4], parsePath(path)).map(({ value }) => value)).toEqual(values);
});

test('nesting beyond 100 levels is refused', () => {
  expect(stored(`${'['.repeat(100)}${']'.repeat(100)}`)).toHaveLength(200);
  expect(() => parse('['.repeat(100_000))).toThrow(expect.objectContaining({ errno: 3157 }));
});

test('each part of a stored document is found without decoding it', () => {
  const encoded = (step) => (typeof step === 'string' ? new TextEncoder().encode(step) : step);
  const property = fc.property(fc.json({ stringUnit: 'grapheme' }), fc.constantFrom(0, 70_000), (text, padding) => {
    const document = parse(`[${text}, 70000, "${'x'.repeat(padding)}"]`);
    const bytes = encodeJson(document);
    for (const { steps, value } of descendantsOf({ value: document, steps: [] })) {
      expect(hexOf(extractStored(bytes, steps.map(encoded)))).toBe(hexOf(encodeJson(value)));
      expect(extractStored(bytes, [...steps, 'no such key'].map(encoded))).toBeNull();
    }
  });
  fc.assert(property, { ...seeded, numRuns: 60 });
});

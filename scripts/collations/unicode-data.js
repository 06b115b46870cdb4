// Reads Unicode's data files.
import { readFileSync } from 'node:fs';

export const fromHex = (digits) => Number.parseInt(digits, 16);

/**
 * The version of Unicode that brought each code point, or Infinity. The file is Unicode's DerivedAge.txt, or the form
 * of it that Perl ships as unicore/To/Age.pl.
 */
export function readAges(path) {
  const ages = new Float64Array(0x110000).fill(Number.POSITIVE_INFINITY);
  const lines = readFileSync(path, 'utf8').matchAll(/^([\dA-F]+)(?:\.\.|\t)?([\dA-F]*)[\t ;]+(\d+\.\d)/gm);
  for (const [, first, last, age] of lines) ages.fill(Number(age), fromHex(first), fromHex(last || first) + 1);
  return ages;
}

/**
 * From allkeys.txt, the collation elements [primary, secondary, tertiary] of each single character, in the file's order.
 * MySQL's collations for no particular language have no contractions, so those are left out.
 */
export function readElements(path) {
  const lines = readFileSync(path, 'utf8').matchAll(/^([\dA-F]+) +; (\S+)/gm);
  const elementsIn = (text) =>
    [...text.matchAll(/\[.(\w+)\.(\w+)\.(\w+)\]/g)].map((match) => match.slice(1).map(fromHex));
  return new Map([...lines].map(([, codePoint, elements]) => [fromHex(codePoint), elementsIn(elements)]));
}

/** The weights at one level, counted from 0, of the characters that a version of Unicode had. */
export function weightsAt(level, elements, ages, version) {
  const known = [...elements].filter(([codePoint]) => ages[codePoint] <= version);
  return new Map(known.map(([codePoint, list]) => [codePoint, list.map((element) => element[level]).filter(Boolean)]));
}

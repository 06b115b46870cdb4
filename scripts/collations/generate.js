// Writes the weight tables of the collations, from Unicode's allkeys.txt 13.0.0 and its list of character ages:
//
//   node scripts/collations/generate.js ALLKEYS AGES
//
// Indexes on disk are in the order of these tables, so a table never changes once it is released.
import { readFileSync, writeFileSync } from 'node:fs';
import { applyRules } from './older-order.js';
import { pack } from './pack.js';
import { readAges, readElements, weightsAt } from './unicode-data.js';

const TARGET = new URL('../../packages/core/src/collations/weights/tables.generated.ts', import.meta.url);
const HEADER = `// Written by scripts/collations/generate.js, in the form that packed-table.ts describes. Do not edit.
/*! Derived from the Default Unicode Collation Element Table and the Unicode Character Database.
 * Copyright © 1991-2020 Unicode, Inc. Used under the Unicode licence: https://www.unicode.org/license.txt */
`;
const GENERAL_EXCEPTIONS = { ß: 'S', ϲ: 'Σ', Й: 'Й', й: 'Й' };

/** In general_ci, a cased letter of Unicode 3.0 loses its accents, and every character of it goes to upper case. */
function generalWeights(ages) {
  const isKnown = (text) => text.length === 1 && ages[text.charCodeAt(0)] <= 3;
  const table = new Map();
  for (let codePoint = 0; codePoint < 0x10000; codePoint++) {
    const character = String.fromCharCode(codePoint);
    if (!isKnown(character)) continue;
    const isLetter = /\p{Cased_Letter}/u.test(character) && character.normalize('NFC') === character;
    const base = isLetter ? character.normalize('NFD')[0] : character;
    const weight = GENERAL_EXCEPTIONS[character] ?? (isKnown(base.toUpperCase()) ? base.toUpperCase() : base);
    if (weight !== character) table.set(codePoint, [weight.charCodeAt(0)]);
  }
  return table;
}

const [allkeysPath, agesPath] = process.argv.slice(2);
if (!agesPath) {
  console.error('Usage: node scripts/collations/generate.js ALLKEYS AGES');
  process.exit(1);
}
const elements = readElements(allkeysPath);
const ages = readAges(agesPath);
const olderWeights = (version, rules) =>
  applyRules(weightsAt(0, elements, ages, version), readFileSync(new URL(rules, import.meta.url), 'utf8'));

const tables = {
  GENERAL: generalWeights(ages),
  UCA_400: new Map([...olderWeights(4, 'uca-4.0.0.txt')].filter(([codePoint]) => codePoint <= 0xffff)),
  UCA_520: olderWeights(5.2, 'uca-5.2.0.txt'),
  UCA_900_PRIMARY: weightsAt(0, elements, ages, 9),
  UCA_900_SECONDARY: weightsAt(1, elements, ages, 9),
  UCA_900_TERTIARY: weightsAt(2, elements, ages, 9),
};
const declarations = Object.entries(tables).map(
  ([name, table]) => `export const ${name}: string =\n  '${pack(table)}';\n`,
);
writeFileSync(TARGET, [HEADER, ...declarations].join('\n'));

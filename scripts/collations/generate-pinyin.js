// Writes the order of the Han characters U+4E00 to U+9FA5, from the pinyin collation of the CLDR that Node carries:
//
//   node scripts/collations/generate-pinyin.js
//
// Indexes on disk are in this order, so the table never changes once it is released.
import { writeFileSync } from 'node:fs';
import { pack } from './pack.js';

const TARGET = new URL('../../packages/core/src/collations/weights/pinyin.generated.ts', import.meta.url);
const HEADER = `// Written by scripts/collations/generate-pinyin.js, in the form that packed-table.ts describes. Do not edit.
/*! Derived from the Unicode Common Locale Data Repository ${process.versions.cldr}.
 * Copyright © Unicode, Inc. Used under the Unicode licence: https://www.unicode.org/license.txt */
`;

const characters = Array.from({ length: 0x9fa6 - 0x4e00 }, (_, i) => String.fromCharCode(0x4e00 + i));
characters.sort(new Intl.Collator('zh-u-co-pinyin').compare);
const table = new Map(characters.map((character, rank) => [character.charCodeAt(0), [rank]]));
writeFileSync(TARGET, `${HEADER}\nexport const PINYIN: string =\n  '${pack(table)}';\n`);

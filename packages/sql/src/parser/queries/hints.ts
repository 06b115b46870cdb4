import type { Parser } from '../parser.ts';
import type { HintNode } from '../syntax/index.ts';

const HINT = /(\w+)\s*\(([^)]*)\)/y;
const ARGUMENT = /`((?:[^`]|``)*)`|'([^']*)'|([^\s,=`']+)/g;

/** As in MySQL, a hint that cannot be read ends the list and is no error. */
export function acceptHints(parser: Parser): HintNode[] {
  if (parser.token.type !== 'hint') return [];
  const hints: HintNode[] = [];
  for (let rest = parser.advance().text; ; rest = rest.slice(HINT.lastIndex)) {
    rest = rest.trimStart();
    HINT.lastIndex = 0;
    const [, name, inside] = HINT.exec(rest) ?? [];
    if (name === undefined) return hints;
    const args = [...inside.matchAll(ARGUMENT)].map(
      ([, quoted, string, word]) => quoted?.replaceAll('``', '`') ?? string ?? word,
    );
    hints.push({ name: name.toLowerCase(), args });
  }
}

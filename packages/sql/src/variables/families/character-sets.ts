import { type Charset, collationNamed, findCharset, findCollationById } from '@handlerton/core/internal';
import { unknownCharset } from '../../errors/expressions.ts';
import { wrongVariableValue } from '../../errors/variables.ts';
import { having, type SystemVariable, text } from '../system-variable.ts';

const DEFAULT_CHARSET = 'utf8mb4';
const DEFAULT_COLLATION = 'utf8mb4_0900_ai_ci';

export const CHARACTER_SET_VARIABLES: readonly SystemVariable[] = [
  { ...charset('character_set_client', 'The character set that statements arrive in.'), normalize: clientCharset },
  { ...charset('character_set_results', 'The character set that results are sent in.'), nullable: true },
  ...pair('connection', 'of string literals'),
  ...pair('database', 'of the current database'),
  ...pair('server', 'of a new database'),
  ...having(
    { readOnly: true },
    text('character_set_system', 'global', 'utf8mb3', 'The character set of names.'),
    text('character_set_filesystem', 'both', 'binary', 'The character set of file names.'),
  ),
  ...having(
    { effect: 'default only' },
    collation('default_collation_for_utf8mb4', 'The collation that utf8mb4 has when none is named.'),
  ),
];

export function charsetNamed(name: string): Charset {
  const found = findCharset(name);
  if (!found) throw unknownCharset(name);
  return found;
}

/** The parser needs a character set that holds ASCII as it is. */
function clientCharset(given: string): string {
  const { name, minBytes } = charsetNamed(given);
  if (minBytes > 1) throw wrongVariableValue('character_set_client', name);
  return name;
}

/** A character set and its collation. Setting either sets the other. */
function pair(suffix: string, purpose: string): SystemVariable[] {
  const [charsetName, collationName] = [`character_set_${suffix}`, `collation_${suffix}`];
  return [
    {
      ...charset(charsetName, `The character set ${purpose}.`),
      implies: (value) => [collationName, charsetNamed(value).defaultCollation],
    },
    {
      ...collation(collationName, `The collation ${purpose}.`),
      implies: (value) => [charsetName, collationNamed(value).charset.name],
    },
  ];
}

function charset(name: string, description: string): SystemVariable {
  return {
    ...text(name, 'both', DEFAULT_CHARSET, description),
    normalize: (given) => charsetNamed(given).name,
    fromNumber: (id) => findCollationById(Number(id))?.charset.name ?? String(id),
  };
}

function collation(name: string, description: string): SystemVariable {
  return {
    ...text(name, 'both', DEFAULT_COLLATION, description),
    normalize: (given) => collationNamed(given).name,
    fromNumber: (id) => findCollationById(Number(id))?.name ?? String(id),
  };
}

import {
  LOG,
  type Plugin,
  SETTINGS,
  type Services,
  type StartedPlugin,
  type VariableDefinition,
  VFS,
} from '@handlerton/core';
import { KeyCache } from '../keys/key-cache.ts';
import { MyisamEngine } from './myisam-engine.ts';

const VARIABLES: readonly VariableDefinition[] = [
  {
    name: 'key_buffer_size',
    description: 'How many bytes of MyISAM index pages are kept in memory.',
    scope: 'global',
    type: 'integer',
    default: 8 * 2 ** 20,
    min: 0,
    max: Number.MAX_SAFE_INTEGER,
  },
  {
    name: 'ft_min_word_len',
    description: 'The shortest word that a new MyISAM full-text index holds, in characters.',
    scope: 'global',
    readOnly: true,
    type: 'integer',
    default: 4,
    min: 1,
    max: 84,
  },
  {
    name: 'ft_max_word_len',
    description: 'A new MyISAM full-text index holds only words that are shorter than this.',
    scope: 'global',
    readOnly: true,
    type: 'integer',
    default: 84,
    min: 10,
    max: 84,
  },
  {
    name: 'ft_query_expansion_limit',
    description: 'How many of the best rows lend their words to a search WITH QUERY EXPANSION.',
    scope: 'global',
    readOnly: true,
    type: 'integer',
    default: 20,
    min: 0,
    max: 1000,
  },
  {
    name: 'ft_stopword_file',
    description: 'Empty if a new MyISAM full-text index is to hold even the commonest words.',
    scope: 'global',
    readOnly: true,
    type: 'enum',
    default: '(built-in)',
    choices: ['(built-in)', ''],
  },
  {
    name: 'concurrent_insert',
    description: 'When rows may be added to a MyISAM table that is being read: never, if it has no holes, or always.',
    scope: 'global',
    type: 'enum',
    default: 'AUTO',
    choices: ['NEVER', 'AUTO', 'ALWAYS'],
  },
];

/**
 * The MyISAM storage engine: heap files, B-tree indexes and table locks, with no transactions.
 *
 * @example
 * const db = await createDatabase({ plugins: [myisam()], variables: { key_buffer_size: 64 * 2 ** 20 } });
 */
export function myisam(): Plugin {
  return { name: 'myisam', variables: VARIABLES, start };
}

function start(services: Services): StartedPlugin {
  const settings = services.get(SETTINGS);
  const cache = new KeyCache();
  cache.resize(Number(settings.get('key_buffer_size')));
  settings.watch('key_buffer_size', (bytes) => cache.resize(Number(bytes)));
  const counts = { immediate: 0, waited: 0 };
  const locks = { counts, concurrentInsert: () => String(settings.get('concurrent_insert')) };
  return {
    engines: [new MyisamEngine(services.get(VFS), cache, locks, services.get(LOG))],
    status: () => ({ ...cache.status(), Table_locks_immediate: counts.immediate, Table_locks_waited: counts.waited }),
  };
}

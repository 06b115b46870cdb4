/** The folders and entry files of each package, lowest first. A file may import only from its own layer and lower ones. */
export const LAYERS = {
  sql: [
    'errors',
    'parser',
    'variables',
    'expressions',
    'catalog',
    'transactions',
    'session',
    'system-tables',
    'binder',
    'optimizer',
    'executor',
    'pipeline',
    'statements',
    'connection',
    'protocol',
    'api',
    'scenarios',
    'internal',
    'index',
  ],
};

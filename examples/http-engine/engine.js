import { notSupported } from '@handlerton/core';

/** Tables that an HTTP service holds. It is asked only for the wanted columns, and a key on integers becomes a filter. */
export function httpTables(url) {
  const engine = {
    name: 'HTTP',
    traits: { maxKeyBytes: 16 },
    adapt(definition) {
      const keyed = definition.indexes.flatMap(({ parts }) => parts.map(({ column }) => definition.columns[column]));
      if (keyed.some(({ type }) => type.kind !== 'integer' || type.bytes > 4))
        throw notSupported('HTTP keys other than INT');
      return definition;
    },
    open: (definition) => openTable(url, definition),
  };
  return { name: 'http', start: () => ({ engines: [engine] }) };
}

function openTable(url, { name, columns, indexes }) {
  async function* get(wanted, where) {
    const fields = wanted.map((place) => columns[place].name);
    const query = new URLSearchParams([['table', name], ...fields.map((field) => ['field', field])]);
    query.set('where', JSON.stringify(where));
    const response = await fetch(`${url}/?${query}`);
    if (!response.ok) throw new Error(`the service answered ${response.status}`);
    for (const values of await response.json()) yield Object.fromEntries(fields.map((field, i) => [field, values[i]]));
  }
  return {
    scan: (request) => get(request.columns, {}),
    // An index with no `order` is asked only for whole keys.
    indexes: indexes.map(() => ({ covers: [] })),
    indexCursor(request) {
      const names = indexes[request.index].parts.map(({ column }) => columns[column].name);
      let rows;
      return {
        seek({ key }) {
          rows = get(request.columns, Object.fromEntries(names.map((field, part) => [field, key[part]])));
        },
        next: async () => (await rows.next()).value,
      };
    },
  };
}

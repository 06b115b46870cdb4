import { appendFile, open } from 'node:fs/promises';
import { join } from 'node:path';
import { pipeline } from 'node:stream';
import { notSupported, plainRow } from '@handlerton/core';
import { parse } from 'csv-parse';
import { stringify } from 'csv-stringify/sync';

/** An empty field is NULL, unless it is in quotes. */
const cast = (text, { quoting }) => (text === '' && !quoting ? null : text);

/** Tables over the CSV files of a folder, whose first lines name the columns. Rows can be read and added. */
export function csvFolder(folder) {
  const engine = {
    name: 'CSV',
    adapt(definition) {
      const refused = definition.columns.find(({ type }) => ['binary', 'json', 'geometry'].includes(type.kind));
      if (refused) throw notSupported(`the ${refused.type.kind} column '${refused.name}' in a CSV table`);
      return definition;
    },
    // A table's name can hold a slash or dots, and must not lead out of the folder.
    open: ({ name, columns }) => openTable(join(folder, `${encodeURIComponent(name)}.csv`), columns),
  };
  return { name: 'csv', start: () => ({ engines: [engine] }) };
}

async function openTable(path, columns) {
  const header = (await headerOf(path)) ?? columns.map(({ name }) => name);
  const append = (fields) => appendFile(path, stringify([fields], { quoted_string: true }));
  if (!(await headerOf(path))) await append(header);
  return {
    // The fields are strings, and the server turns them into the columns' types.
    scan: () => records(path, { columns: true }),
    insert(row) {
      const values = plainRow(row, columns);
      return append(header.map((name) => values[name]));
    },
  };
}

async function headerOf(path) {
  for await (const names of records(path)) return names;
}

async function* records(path, options) {
  const file = await open(path, 'a+');
  yield* pipeline(file.createReadStream({ start: 0 }), parse({ bom: true, cast, ...options }), () => {});
}

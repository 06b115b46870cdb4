// A plugin with no engine. It adds a system variable, a SQL function and a system table.
import { SETTINGS } from '@handlerton/core';
import { open } from 'handlerton';

const TEXT = { kind: 'text', form: 'varying', length: 200, collation: 'utf8mb4_0900_ai_ci' };

const slugs = {
  name: 'slugs',
  variables: [
    {
      name: 'slug_separator',
      scope: 'global',
      type: 'text',
      default: '-',
      description: 'What joins the words of a slug.',
    },
  ],
  start(services) {
    const settings = services.get(SETTINGS);
    const made = new Map();
    const compute = (title) => {
      made.set(title, title.toLowerCase().split(/\W+/).filter(Boolean).join(settings.get('slug_separator')));
      return made.get(title);
    };
    const columns = ['title', 'slug'].map((name) => ({ name, type: TEXT, nullable: false }));
    return {
      functions: [{ name: 'slug', takes: ['text'], gives: 'text', compute }],
      systemTables: [{ database: 'information_schema', name: 'slugs', columns, rows: () => made }],
    };
  },
};

const db = await open({ plugins: [slugs] });
await db.exec("do slug('Hello, World!'); set global slug_separator = '_'; do slug('Write an engine')");
console.log((await db.query('select * from information_schema.slugs')).rows);
await db.close();

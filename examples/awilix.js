// An application's awilix container supplies a database's plugins and one of its services, and closes the database.
import { LOG } from '@handlerton/core';
import { memory } from '@handlerton/memory';
import { createDatabase } from '@handlerton/sql';
import { asFunction, asValue, createContainer } from 'awilix';

/** A plugin that needs two of the application's objects. */
function pricing({ rates, logger }) {
  return {
    name: 'pricing',
    provides: [{ token: LOG, create: () => logger }],
    start(services) {
      services.get(LOG).info(`pricing knows ${rates.size} currencies`);
      const compute = (amount, currency) => amount * rates.get(currency);
      return { functions: [{ name: 'in_euros', takes: ['double', 'text'], gives: 'double', compute }] };
    },
  };
}

const container = createContainer().register({
  logger: asValue(console),
  rates: asValue(new Map(Object.entries({ EUR: 1, DKK: 0.125 }))),
  pricing: asFunction(pricing),
  db: asFunction(({ pricing }) => createDatabase({ plugins: [memory(), pricing] }))
    .singleton()
    .disposer(async (db) => (await db).close()),
});

const db = await container.resolve('db');
console.log((await db.query("select in_euros(200, 'DKK') as euros")).rows);
await container.dispose();

import { killDenied } from '../../errors/accounts.ts';
import { emptyQuery, noSuchConnection } from '../../errors/session.ts';
import { DONE, type StatementHandlers } from '../context.ts';
import { plainText } from './plain-text.ts';

/** The statements that need only a few lines each. */
export const commandStatements: StatementHandlers<'empty' | 'use' | 'do' | 'kill'> = {
  // A comment alone succeeds, as the versioned comments of a dump for another release must.
  empty(_, { sql }) {
    if (/^[\s;]*$/.test(sql)) throw emptyQuery();
    return DONE;
  },

  use({ database }, { session }) {
    session.use(database);
    return DONE;
  },

  *do({ expressions }, { pipeline, parameters }) {
    yield* pipeline.evaluate(expressions, parameters);
    return DONE;
  },

  *kill({ what, id }, { session, pipeline, parameters }) {
    const [given] = yield* pipeline.evaluate([id], parameters);
    const written = plainText(given) ?? 'NULL';
    const victim = session.shared.clients.find(Number(written));
    if (!victim) throw noSuchConnection(written);
    if (victim.user !== session.rights.name.user && !session.rights.has('CONNECTION_ADMIN'))
      throw killDenied(victim.id);
    victim.kill(what);
    // A connection may kill itself.
    session.interruption.throwIfInterrupted();
    return DONE;
  },
};

import { type Account, accountText } from '../../accounts/account.ts';
import {
  accessDenied,
  accountLocked,
  insecureTransport,
  tooManyOfAccount,
  tooManyOfUser,
} from '../../errors/accounts.ts';
import { tooManyConnections } from '../../errors/session.ts';
import type { ServerSession } from '../../session/server-session.ts';
import type { Peer } from '../transport.ts';

/** Gives a session to an account whose password has been proved, unless a rule of the account or the server forbids it. */
export function admit(session: ServerSession, account: Account, { host, secure }: Peer): void {
  const { accounts, clients, globals } = session.shared;
  const { user } = account;
  const name = accountText(account);
  if (account.locked) throw accountLocked({ user, host });
  if (account.requiresTls && !session.link.cipher) throw accessDenied({ user, host }, account.hash !== '');
  if (globals.get('require_secure_transport') && !secure) throw insecureTransport();

  const most = Number(globals.get('max_connections'));
  if (clients.size > most && !accounts.rightsOf(name).has('CONNECTION_ADMIN')) throw tooManyConnections(most);
  const mostOwn = account.maxConnections || Number(globals.get('max_user_connections'));
  const isOwn = ({ id, identity }: Pick<ServerSession, 'id' | 'identity'>): boolean =>
    id !== session.id && identity.login.account === name;
  if (mostOwn > 0 && clients.all().filter(isOwn).length >= mostOwn) {
    throw (account.maxConnections ? tooManyOfAccount : tooManyOfUser)(user, mostOwn);
  }
  session.identity.login = { user, host, account: name };
}

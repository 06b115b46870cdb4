import type { Server } from '../../connection/server.ts';
import { tooManyStatements, unknownStatementId } from '../../errors/protocol.ts';
import type { PreparedStatement } from '../../session/prepared-statement.ts';
import { ClientStatement } from './client-statement.ts';

/** How many statements the clients of each server hold between them. */
const totals = new WeakMap<Server, number>();

/** The statements that one client has prepared, by id. */
export class StatementTable {
  readonly #statements = new Map<number, ClientStatement>();
  #lastId = 0;

  constructor(private readonly server: Server) {}

  add(prepared: PreparedStatement): number {
    const most = Number(this.server.variable('max_prepared_stmt_count'));
    if ((totals.get(this.server) ?? 0) >= most) throw tooManyStatements(most);
    this.#count(1);
    this.#statements.set(++this.#lastId, new ClientStatement(prepared));
    return this.#lastId;
  }

  find(id: number): ClientStatement | undefined {
    return this.#statements.get(id);
  }

  get(id: number): ClientStatement {
    const statement = this.find(id);
    if (!statement) throw unknownStatementId(id);
    return statement;
  }

  remove(id: number): void {
    if (this.#statements.delete(id)) this.#count(-1);
  }

  clear(): void {
    this.#count(-this.#statements.size);
    this.#statements.clear();
  }

  #count(change: number): void {
    totals.set(this.server, (totals.get(this.server) ?? 0) + change);
  }
}

import { type Awaitable, resultOf, runTask, type Task } from '@handlerton/core';
import type { Connection } from '../connection/connection.ts';
import type { Server } from '../connection/server.ts';
import { noOpenCursor, unknownCommand } from '../errors/protocol.ts';
import { compileLike } from '../expressions/text/like-pattern.ts';
import { quoteIdentifier } from '../parser/quoting.ts';
import type { ResultSink } from '../session/result.ts';
import type { ClientCharsets } from './character-sets.ts';
import { Command } from './numbers.ts';
import type { Payload } from './packets/payload.ts';
import { StatementTable } from './prepared/statement-table.ts';
import type { Responder } from './results/responder.ts';
import { decodeStatement } from './statement-text.ts';

/** The cursor flags and the iteration count. No cursor is ever opened: as the protocol allows, rows follow at once. */
const EXECUTE_OPTIONS_BYTES = 5;
const STATEMENT_ID_BYTES = 4;
/** What each bit of COM_REFRESH asks for, from the lowest. The sixth is for a cache of threads, and there is none. */
const REFRESHES = [
  'FLUSH PRIVILEGES',
  'FLUSH LOGS',
  'FLUSH TABLES',
  'FLUSH HOSTS',
  'FLUSH STATUS',
  '',
  'RESET REPLICA',
  'RESET MASTER',
];
const UNHEARD: ResultSink = { columns() {}, row() {}, end() {} };

/** Carries out the commands of a client that has logged in. */
export class Commands {
  multipleStatements = false;
  readonly statements: StatementTable;

  constructor(
    server: Server,
    private readonly connection: Connection,
    private readonly responder: Responder,
    private readonly charsets: ClientCharsets,
  ) {
    this.statements = new StatementTable(server);
  }

  /** Writes the answer, unless it is an error, which is thrown. */
  run(command: number, payload: Payload): Awaitable<void> {
    const { connection, responder, statements } = this;
    responder.binary = command === Command.EXECUTE;
    switch (command) {
      case Command.QUERY:
        return connection.query(this.#text(payload), responder, this.multipleStatements);
      case Command.EXECUTE:
        return this.#execute(payload);
      case Command.PREPARE:
        return runTask(this.#prepare(this.#text(payload)));
      case Command.SEND_LONG_DATA:
        return this.#addLongData(payload);
      case Command.CLOSE_STATEMENT:
        return payload.remaining < STATEMENT_ID_BYTES ? undefined : statements.remove(payload.uint32());
      case Command.RESET_STATEMENT:
        statements.get(payload.uint32()).reset();
        return responder.ok();
      case Command.FETCH:
        throw noOpenCursor(payload.uint32());
      case Command.PING:
        return responder.ok();
      case Command.INIT_DB:
        connection.use(this.#text(payload));
        return responder.ok();
      case Command.SET_OPTION:
        return this.#setOption(payload.uint16());
      case Command.FIELD_LIST:
        return runTask(this.#listFields(payload.terminatedText(this.charsets.client), this.#text(payload)));
      case Command.REFRESH:
        return runTask(this.#refresh(payload.uint8()));
      case Command.STATISTICS:
        return runTask(this.#statistics());
      case Command.PROCESS_KILL:
        return connection.query(`KILL ${payload.uint32()}`, responder, false);
      default:
        throw unknownCommand(command);
    }
  }

  /** Some C programs send the NUL that ends their string too. */
  #text({ bytes, offset, end }: Payload): string {
    return decodeStatement(bytes, offset, end > offset && bytes[end - 1] === 0 ? end - 1 : end, this.charsets.client);
  }

  *#prepare(sql: string): Task<void> {
    const prepared = yield* resultOf(this.connection.prepare(sql));
    this.responder.prepared(this.statements.add(prepared), prepared);
  }

  #execute(payload: Payload): Awaitable<void> {
    const statement = this.statements.get(payload.uint32());
    payload.skip(EXECUTE_OPTIONS_BYTES);
    const context = { charset: this.charsets.client, environment: this.connection.session };
    return this.connection.execute(statement.prepared, statement.readParameters(payload, context), this.responder);
  }

  /** The client reads no answer to this, so none is sent even to a faulty one. */
  #addLongData(payload: Payload): void {
    if (payload.remaining < STATEMENT_ID_BYTES + 2) return;
    const limit = Number(this.connection.session.variable('max_allowed_packet'));
    this.statements.find(payload.uint32())?.addLongData(payload.uint16(), payload.view(payload.remaining), limit);
  }

  #setOption(option: number): void {
    if (option > 1) throw unknownCommand(Command.SET_OPTION);
    this.multipleStatements = option === 0;
    this.responder.eof();
  }

  *#listFields(table: string, pattern: string): Task<void> {
    const { columns } = yield* resultOf(this.connection.prepare(`SELECT * FROM ${quoteIdentifier(table)}`));
    const matches = compileLike(pattern || '%', '\\', (codePoint) => codePoint);
    this.responder.fields(columns.filter(({ name }) => matches(name)));
  }

  *#refresh(flags: number): Task<void> {
    for (const [bit, sql] of REFRESHES.entries()) {
      if (sql && flags & (1 << bit)) yield* resultOf(this.connection.query(sql, UNHEARD, false));
    }
    this.responder.ok();
  }

  *#statistics(): Task<void> {
    const status = new Map<unknown, unknown>();
    const sink = { ...UNHEARD, row: ([name, value]: readonly unknown[]) => void status.set(name, value) };
    yield* resultOf(this.connection.query('SHOW GLOBAL STATUS', sink, false));
    const [uptime, threads, questions] = ['Uptime', 'Threads_connected', 'Questions'].map((name) =>
      Number(status.get(name)),
    );
    const rate = (questions / Math.max(uptime, 1)).toFixed(3);
    this.responder.line(
      `Uptime: ${uptime}  Threads: ${threads}  Questions: ${questions}  Queries per second avg: ${rate}`,
    );
  }
}

/**
 * One client, from the greeting to the goodbye.
 *
 * Packets are taken one at a time. While a command is suspended, or the client has not read its last answer, later
 * packets wait on the wire. A command that never waits is read, run and answered within the transport's callback, with
 * no promise and one write. Before the login is through, or when the framing is broken, an error ends the conversation.
 */
import { type Awaitable, resultOf, runTask, type Task } from '@handlerton/core';
import { collationNamed, UTF8 } from '@handlerton/core/parts';
import type { Connection } from '../connection/connection.ts';
import type { Server } from '../connection/server.ts';
import { accessDenied } from '../errors/protocol.ts';
import { ClientCharsets } from './character-sets.ts';
import { Commands } from './commands.ts';
import {
  AUTHENTICATION_PLUGIN,
  type Credentials,
  newScramble,
  readChangeOfUser,
  readLogin,
  writeAuthenticationSwitch,
  writeGreeting,
} from './handshake.ts';
import { Capability, Command } from './numbers.ts';
import type { Payload } from './packets/payload.ts';
import { Wire } from './packets/wire.ts';
import { Responder, writeError } from './results/responder.ts';
import type { Receiver, Transport } from './transport.ts';

/** The only account. It has no password, so it is let in only from this machine. */
export const ROOT = 'root';

const LONGEST_LOGIN = 128 * 1024;
/** How far a client may run ahead of a suspended command before we stop reading. */
const MOST_BACKLOG = 1024 * 1024;
const LONGEST_TIMER = 2 ** 31 - 1;

/** Speaks the MySQL protocol to the client at the other end of a transport. */
export function converse(server: Server, transport: Transport): Receiver {
  const wire = new Wire(transport);
  try {
    return new Conversation(server, transport, wire);
  } catch (error) {
    writeError(wire.writer, error, UTF8);
    wire.flush();
    transport.close();
    return { receive() {}, disconnected() {} };
  }
}

class Conversation implements Receiver {
  readonly #connection: Connection;
  readonly #responder: Responder;
  readonly #commands: Commands;
  readonly #scramble = newScramble();
  readonly #loginTimer: ReturnType<typeof setTimeout>;
  /** What takes the next packet, while a login is under way. */
  #loginStep: ((payload: Payload) => Awaitable<void>) | undefined = (payload) => this.#logIn(payload);
  #packetLimit = LONGEST_LOGIN;
  #collation: string | undefined;
  #busy = false;
  #paused = false;
  #closed = false;

  constructor(
    private readonly server: Server,
    private readonly transport: Transport,
    private readonly wire: Wire,
  ) {
    // The greeting carries the connection's id, so the connection is made before the client has said who it is.
    this.#connection = server.connect({ user: ROOT, host: transport.host, onKill: () => this.#close() });
    const charsets = new ClientCharsets(this.#connection.session);
    this.#responder = new Responder(wire, this.#connection, charsets);
    this.#commands = new Commands(server, this.#connection, this.#responder, charsets);
    const patience = Math.min(1000 * Number(server.variable('connect_timeout')), LONGEST_TIMER);
    this.#loginTimer = setTimeout(() => this.#close(), patience);
    writeGreeting(wire.writer, {
      version: String(server.variable('version')),
      connectionId: this.#connection.id,
      scramble: this.#scramble,
      collationId: collationNamed(String(server.variable('collation_server'))).id,
      status: this.#responder.status,
    });
    wire.flush();
  }

  receive(chunk: Uint8Array): void {
    if (this.#closed) return;
    this.wire.receive(chunk);
    if (!this.#busy) this.#serve();
    else if (this.wire.backlog > MOST_BACKLOG) this.#setPaused(true);
  }

  disconnected(): void {
    this.#close();
  }

  /** Answers the packets that have arrived, until one has to wait. */
  #serve(): void {
    this.#busy = true;
    try {
      while (!this.#closed && this.wire.backlog > 0) {
        const payload = this.wire.read(this.#packetLimit);
        if (!payload) break;
        const pending = this.#answer(payload);
        if (pending) return void pending.then(() => this.#serve());
      }
    } catch (error) {
      this.#responder.error(error);
      this.#close();
    }
    this.#busy = false;
    this.#setPaused(false);
  }

  #answer(payload: Payload): Promise<void> | undefined {
    try {
      const outcome = this.#loginStep ? this.#loginStep(payload) : this.#run(payload);
      if (outcome instanceof Promise) {
        return outcome.then(
          () => this.wire.flush(),
          (error) => this.#fail(error),
        );
      }
    } catch (error) {
      return this.#fail(error);
    }
    return this.wire.flush();
  }

  #fail(error: unknown): Promise<void> | undefined {
    if (this.#closed) return undefined;
    this.#responder.error(error);
    if (this.#loginStep) this.#close();
    return this.wire.flush();
  }

  #run(payload: Payload): Awaitable<void> {
    const command = payload.uint8();
    switch (command) {
      case Command.QUIT:
        return this.#close();
      case Command.RESET_CONNECTION:
        return runTask(this.#resetAndAnswer());
      case Command.CHANGE_USER:
        this.#loginStep = (request) => this.#changeUser(request);
        return this.#loginStep(payload);
      default:
        return this.#commands.run(command, payload);
    }
  }

  #logIn(payload: Payload): Awaitable<void> {
    const { capabilities, credentials } = readLogin(payload);
    this.#responder.capabilities = capabilities;
    this.#commands.multipleStatements = (capabilities & Capability.MULTI_STATEMENTS) !== 0;
    return this.#authenticate(credentials, () => {
      this.#admit(credentials);
      if (capabilities & Capability.COMPRESS) this.wire.compress();
    });
  }

  #changeUser(payload: Payload): Awaitable<void> {
    const credentials = readChangeOfUser(payload, this.#responder.capabilities);
    return this.#authenticate(credentials, async () => {
      await runTask(this.#reset());
      this.#admit(credentials);
    });
  }

  /** Calls `admit` once the client has proved who it is, which takes another exchange if it used another method. */
  #authenticate(credentials: Credentials, admit: () => Awaitable<void>): Awaitable<void> {
    const { user, proof, plugin } = credentials;
    if (plugin !== AUTHENTICATION_PLUGIN) {
      this.#loginStep = (payload) =>
        this.#authenticate(
          { ...credentials, plugin: AUTHENTICATION_PLUGIN, proof: payload.view(payload.remaining) },
          admit,
        );
      return writeAuthenticationSwitch(this.wire.writer, this.#scramble);
    }
    const { local, host } = this.transport;
    if (user !== ROOT || proof.length > 0 || !local) throw accessDenied(user, host, proof.length > 0);
    return admit();
  }

  #admit({ collation, database }: Credentials): void {
    const connection = this.#connection;
    this.#collation = collation?.name ?? this.#collation;
    if (this.#collation) connection.setNames(this.#collation);
    if (database) connection.use(database);
    else connection.session.database = undefined;
    this.#packetLimit = Number(this.server.variable('max_allowed_packet'));
    this.#loginStep = undefined;
    clearTimeout(this.#loginTimer);
    this.#responder.ok();
  }

  *#reset(): Task<void> {
    this.#commands.statements.clear();
    yield* resultOf(this.#connection.reset());
  }

  /** The client goes on writing in the character set that it logged in with. */
  *#resetAndAnswer(): Task<void> {
    yield* this.#reset();
    if (this.#collation) this.#connection.setNames(this.#collation);
    this.#responder.ok();
  }

  #setPaused(paused: boolean): void {
    if (paused === this.#paused || this.#closed) return;
    this.#paused = paused;
    this.transport.setReading(!paused);
  }

  #close(): void {
    if (this.#closed) return;
    this.#closed = true;
    clearTimeout(this.#loginTimer);
    this.wire.flush();
    this.transport.close();
    this.#commands.statements.clear();
    this.#connection.close();
  }
}

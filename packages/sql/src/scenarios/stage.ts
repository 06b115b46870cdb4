/**
 * Plays steps on a server. After each one it lets every connection run until it has answered or is waiting for a
 * lock. The wait-for graph says which, so nothing is guessed from the passing of time.
 */
import type { Server } from '../connection/server.ts';
import { nextTurn } from '../session/running/time-slices.ts';
import { Actor, type Answer } from './actor.ts';
import type { Step } from './scenario-file.ts';

const DATABASE = 'scenario';
const COLLATION = 'utf8mb4_general_ci';
const WAITS: Answer = { lines: ['waits'] };

export class Stage {
  readonly #actors = new Map<string, Actor>();
  /** Wakes `settle` to look again. */
  #onChange: (() => void) | undefined;

  constructor(private readonly server: Server) {
    server.waits.onBlocked(() => this.#onChange?.());
  }

  /** Makes the empty database that the steps work in. */
  async prepare(): Promise<void> {
    const actor = this.#newActor(undefined);
    await actor.start(`create database ${DATABASE} collate ${COLLATION}`);
    const error = actor.takeAnswer()?.error;
    if (error) throw error;
    await actor.connection.close();
  }

  /** The step's own answer, followed by the lines of the statements that it let go on. */
  async play({ who, sql }: Step): Promise<Answer> {
    const actor = this.#actors.get(who) ?? this.#newActor(DATABASE);
    this.#actors.set(who, actor);
    if (actor.busy) return { lines: [`${who} is still waiting`] };
    const own = (who === 'probe' ? await this.#probe(actor, sql) : await this.#run(actor, sql)) ?? WAITS;
    const resumed = [...this.#actors]
      .sort(([a], [b]) => (a < b ? -1 : 1))
      .flatMap(([name, other]) => other.takeAnswer()?.lines.map((line) => `${name} resumes: ${line}`) ?? []);
    return { ...own, lines: [...own.lines, ...resumed] };
  }

  /** Runs a statement in a transaction of its own, and leaves no trace of it. */
  async #probe(actor: Actor, sql: string): Promise<Answer | undefined> {
    await this.#run(actor, 'begin');
    const answer = await this.#run(actor, sql);
    actor.connection.session.kill('query');
    await this.#settle();
    await this.#run(actor, 'rollback');
    return answer;
  }

  async #run(actor: Actor, sql: string): Promise<Answer | undefined> {
    actor.start(sql);
    await this.#settle();
    return actor.takeAnswer();
  }

  async #settle(): Promise<void> {
    do {
      while (this.#anyRunning()) {
        await new Promise<void>((resolve) => {
          this.#onChange = resolve;
        });
      }
      // A killed connection rolls back with no statement to show for it, and that may end a wait.
      await nextTurn();
    } while (this.#anyRunning());
  }

  #anyRunning(): boolean {
    return [...this.#actors.values()].some(
      ({ busy, connection }) => busy && !this.server.waits.waitOf(connection.session),
    );
  }

  #newActor(database: string | undefined): Actor {
    const connection = this.server.connect({ user: 'root', host: 'localhost', database });
    connection.session.setNames(COLLATION);
    return new Actor(connection, () => this.#onChange?.());
  }
}

/**
 * Plays the steps in one variant. What waits in one variant may not in another, so a step whose connection is still
 * waiting is kept back and sent when the connection is free, as a client would.
 */
import type { SqlError, Vfs } from '@handlerton/core';
import { MemoryVfs } from '@handlerton/core/parts';
import { storesOf } from '../catalog/stores.ts';
import { Server } from '../connection/server.ts';
import { parserOptionsOf } from '../parser/index.ts';
import { loadReplication } from '../replication/load.ts';
import type { Answer } from '../scenarios/actor.ts';
import { Stage } from '../scenarios/stage.ts';
import { Observer } from './observer.ts';
import type { Story } from './stories.ts';
import type { CompareOptions, Outcome, Problem, Totals, Variant } from './types.ts';
import { adapted, applyJoin, outermostTokens, variablesFor } from './variants.ts';

const RESTART = /^\s*restart\s*;?\s*$/i;
const MAY_READ_TABLES = /\b(from|update)\b/i;
const PLANNED = ['select', 'with', 'update', 'delete', 'union'];
/** A dump may take a great many locks, which would be listed again after each of its statements. */
const LONGEST_SCRIPT_WITH_LOCKS = 200;

type Draft = { -readonly [Key in keyof Outcome]: Outcome[Key] };

/** Engines do for it all that they would do for a disk. */
class ScratchDisk extends MemoryVfs {
  override readonly durable = true;
}

export function startServer(options: CompareOptions, variant?: Variant, vfs: Vfs = new MemoryVfs()): Promise<Server> {
  return Server.start({
    plugins: options.plugins ?? [],
    vfs,
    variables: { ...options.variables, ...(variant && variablesFor(variant)) },
    sliceMilliseconds: Infinity,
    replication: loadReplication,
  });
}

export class Trial {
  readonly #vfs = new ScratchDisk();
  readonly #outcomes: Draft[];
  /** For each connection, the steps that have not ended. Only the first can have been sent. */
  readonly #queues = new Map<string, number[]>();
  #server!: Server;
  #stage!: Stage;
  #observer!: Observer;
  /** The number of the step that is being played. */
  #now = 0;

  constructor(
    private readonly story: Story,
    private readonly variant: Variant,
    private readonly options: CompareOptions,
  ) {
    this.#outcomes = story.steps.map(() => ({
      lines: [],
      warnings: [],
      startedAt: null,
      endedAt: null,
      handlerCalls: {},
      milliseconds: 0,
      locks: [],
    }));
  }

  async run(): Promise<{ outcomes: Outcome[]; totals: Totals }> {
    let paths: string[];
    await this.#start();
    try {
      await this.#stage.prepare();
      for (const place of this.story.steps.keys()) await this.#play(place);
      paths = this.#tablePaths();
    } finally {
      await this.#server.stop();
    }
    const handlerCalls: Record<string, number> = {};
    for (const [name, count] of this.#outcomes.flatMap((outcome) => Object.entries(outcome.handlerCalls))) {
      handlerCalls[name] = (handlerCalls[name] ?? 0) + count;
    }
    const milliseconds = this.#outcomes.reduce((sum, outcome) => sum + outcome.milliseconds, 0);
    return { outcomes: this.#outcomes, totals: { milliseconds, handlerCalls, diskBytes: sizeOf(paths, this.#vfs) } };
  }

  async #start(): Promise<void> {
    this.#server = await startServer(this.options, this.variant, this.#vfs);
    this.#observer = new Observer(this.#server);
    this.#stage = new Stage(this.#server, {
      keepsOrder: true,
      onConnect: (session) => {
        applyJoin(this.variant, session);
        if (!this.story.isScript) return;
        session.database = session.catalog.database('test')?.name;
        session.setNames(String(this.#server.variable('collation_connection')));
      },
    });
  }

  async #play(place: number): Promise<void> {
    const { who, sql } = this.story.steps[place];
    this.#now = place + 1;
    if (RESTART.test(sql)) return this.#restart(place);
    this.#queues.set(who, [...(this.#queues.get(who) ?? []), place]);
    for (let next = this.#nextToSend(); next !== undefined; next = this.#nextToSend()) await this.#send(next);
    if (this.story.isScript && this.story.steps.length > LONGEST_SCRIPT_WITH_LOCKS) return;
    this.#outcomes[place].locks = await this.#observer.lockedPages((id) => this.#stage.nameOf(id));
  }

  #nextToSend(): number | undefined {
    const ready = [...this.#queues.values()].flatMap((queue) => queue.slice(0, 1));
    return ready.sort((a, b) => a - b).find((place) => this.#outcomes[place].startedAt === null);
  }

  async #send(place: number): Promise<void> {
    const { who, sql: written } = this.story.steps[place];
    const outcome = this.#outcomes[place];
    const session = this.#stage.sessionOf(who);
    const { asWritten, engines, join, isolation } = this.options;
    const imposed = engines || !(join || isolation) ? this.variant : { isolation: this.variant.isolation };
    const sql = asWritten ? written : adapted(written, imposed, parserOptionsOf(session.sqlMode));
    if (sql !== written) outcome.sql = sql;
    await this.#findPlan(place);
    outcome.startedAt = this.#now;
    const { own, resumed } = await this.#stage.take({ who, sql });
    if ('lines' in own) this.#end(who, own);
    else outcome.wait = own;
    // A probe that waits has been cancelled.
    if (outcome.wait && who === 'probe') this.#queues.delete(who);
    for (const [other, answer] of resumed) await this.#findPlan(this.#end(other, { ...answer, milliseconds: 0 }));
  }

  /** It is asked for before a statement, and again after one that waited, since EXPLAIN may have met the same lock. */
  async #findPlan(place: number): Promise<void> {
    const outcome = this.#outcomes[place];
    const { who, sql: written } = this.story.steps[place];
    const sql = outcome.sql ?? written;
    if (outcome.plan || !MAY_READ_TABLES.test(sql)) return;
    const session = this.#stage.sessionOf(who);
    if (!outermostTokens(sql, parserOptionsOf(session.sqlMode)).some(({ key }) => PLANNED.includes(key))) return;
    const plan = await this.#observer.planOf(sql, session);
    if (plan) outcome.plan = plan;
  }

  /** Returns the place of the step that has ended. */
  #end(who: string, { lines, error, warnings, handlerCalls, milliseconds }: Answer): number {
    const place = this.#queues.get(who)?.shift() as number;
    const outcome = this.#outcomes[place];
    Object.assign(outcome, {
      lines,
      warnings: warnings.map(problemOf),
      handlerCalls,
      milliseconds,
      endedAt: this.#now,
    });
    if (error) outcome.error = problemOf(error);
    return place;
  }

  /** Every connection ends. The next step of each opens a new one. */
  async #restart(place: number): Promise<void> {
    await this.#server.stop();
    for (const lost of [...this.#queues.values()].flat()) {
      Object.assign(this.#outcomes[lost], { lines: ['connection lost'], endedAt: this.#now });
    }
    this.#queues.clear();
    await this.#start();
    Object.assign(this.#outcomes[place], { lines: ['ok'], startedAt: this.#now, endedAt: this.#now });
  }

  #tablePaths(): string[] {
    const { catalog } = this.#observer.session;
    return catalog
      .databases()
      .flatMap(({ name, folder }) => (folder === undefined ? [] : catalog.relations(name)))
      .flatMap((relation) => (relation.kind === 'table' ? storesOf(relation) : []))
      .map(({ definition }) => definition.path);
  }
}

function problemOf({ errno, message }: SqlError): Problem {
  return { errno, message };
}

/** All the files in the folders that hold tables. */
function sizeOf(tablePaths: readonly string[], vfs: Vfs): number {
  let bytes = 0;
  for (const folder of new Set(tablePaths.map((path) => path.slice(0, path.indexOf('/'))))) {
    for (const name of vfs.exists(folder) ? vfs.list(folder) : []) bytes += bytesAt(`${folder}/${name}`, vfs);
  }
  return bytes;
}

function bytesAt(path: string, vfs: Vfs): number {
  try {
    return vfs.open(path).size();
  } catch {
    return vfs.list(path).reduce((sum, name) => sum + bytesAt(`${path}/${name}`, vfs), 0);
  }
}

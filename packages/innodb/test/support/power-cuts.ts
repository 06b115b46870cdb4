/**
 * A database that is cut off again and again, at random calls to its disk, and compared with a model after each
 * recovery. The harness plays the server's part in DDL: it keeps the definitions, and repeats a step that was under way.
 */

import { deepStrictEqual, ok } from 'node:assert';
import { sameValue } from '@handlerton/core/parts';
import { SimulatedDisk } from '@handlerton/core/testing';
import { vi } from 'vitest';
import { keyringOf, startEngine } from './engine.ts';
import { SHAPES, Workload } from './model.ts';
import { INT, randomOf, TEXT } from './tables.ts';

/** Small pages make deep trees, the pool holds a fraction of them, and the log wraps around. */
const CRAMPED = {
  innodb_page_size: 4096,
  innodb_buffer_pool_size: 160 * 1024,
  innodb_redo_log_capacity: 512 * 1024,
  innodb_sort_buffer_size: 1,
};
const ROWS = 100;
const STORAGE = Object.entries({
  'a file of its own': {},
  'the system tablespace': { tablespace: 'innodb_system' },
  compression: { row_format: 'COMPRESSED' },
  encryption: { encryption: 'Y' },
  'compression and encryption': { compression: 'zlib', encryption: 'Y' },
});

/** Resolves to the totals of the engine's counters, and of what was done. Rejects at the first difference. */
export async function survivePowerCuts({ seed, cuts, variables = {} }) {
  const random = randomOf(seed);
  const totals = {};
  const count = (name, amount = 1) => {
    totals[name] = (totals[name] ?? 0) + amount;
  };
  const subjects = ['a', 'b'].map((name, place) => new Subject(name, random, count, 2 * seed + place));
  let disk = new SimulatedDisk({ seed, slowSync: true });
  const plugins = [keyringOf()];
  // The workload moves the clock, so that background work comes at the same moments on every run.
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'Date'] });
  try {
    for (let cut = 0; cut <= cuts; cut++) {
      const life = {
        disk,
        subjects,
        random,
        count,
        plugins,
        first: cut === 0 && seed % 8 > 0,
        last: cut === cuts,
        variables: { ...CRAMPED, ...variables },
      };
      await live(life).catch((error) => {
        throw new Error(`Seed ${seed}, after ${cut} cuts: ${error.message}`, { cause: error });
      });
      disk = random(5) === 0 ? disk.afterKill() : disk.afterPowerCut();
    }
  } finally {
    vi.useRealTimers();
  }
  return totals;
}

/** From one start to the next cut. */
async function live({ disk, subjects, random, count, first, last, ...setup }) {
  // Only a failure of the disk is expected, and only once the power has gone.
  const excuse = (error) => {
    if (!disk.isCut || error.errno === undefined) throw error;
  };
  if (!last && !first && random(4) === 0) disk.cutAfter(random(random(2) === 0 ? 40 : 200));
  const server = await startEngine({ vfs: disk, ...setup }).catch(excuse);
  if (!server) return count('cuts in recovery');
  try {
    for (const subject of subjects) await subject.resume(server);
    deepStrictEqual(
      disk.list('').filter((name) => name.includes('spill')),
      [],
    );
    deepStrictEqual(disk.list('test'), subjects.flatMap((subject) => subject.files).sort());
    deepStrictEqual(
      server.logged.filter((line) => line.startsWith('error') && !disk.isCut),
      [],
    );
    if (last) return;
    while (first && subjects[0].workload.committed.size < ROWS / 2) {
      for (const subject of subjects) await subject.transact(server.connect());
    }
    // This life ends in a clean stop, which may be cut short too.
    if (random(10) === 0) {
      for (const subject of subjects) await subject.transact(server.connect());
      disk.cutAfter(random(150));
      return await server.stop();
    }
    disk.cutAfter(random(300));
    if (random(4) === 0) disk.fail({ code: 'ENOSPC', after: random(8) });
    // An old snapshot makes history for purge to work off after the restart.
    if (random(3) === 0) server.connect().begin({ snapshotNow: true });
    for (const { reason } of await Promise.allSettled(subjects.map((subject) => subject.work(server, disk)))) {
      if (reason && reason.errno !== DISK_FULL && !/ENOSPC/.test(reason.message)) excuse(reason);
    }
  } catch (error) {
    excuse(error);
  } finally {
    disk.cutAfter(0);
    for (const [name, value] of Object.entries(server.status())) count(name, value);
    count('torn pages restored', server.logged.filter((line) => line.includes('from the doublewrite file')).length);
    await server.stop().catch(excuse);
  }
}

const DISK_FULL = 1021;

/** One table, through all its changes of definition. */
class Subject {
  /** The step of DDL that is to be repeated after a crash. */
  journal = undefined;
  workload = undefined;
  generation = 0;

  /** Shapes and kinds of storage are taken in rotation from `turn` on, so that a few seeds meet them all. */
  constructor(name, random, count, turn) {
    Object.assign(this, { name, random, count, turn });
  }

  get definition() {
    return this.workload.definition;
  }

  get files() {
    const { name, options, indexes } = this.definition;
    const terms = indexes.filter(({ kind }) => kind === 'fulltext').map(({ id }) => `${name}#fts${id}.ibd`);
    return options.tablespace ? [] : [`${name}.ibd`, ...terms];
  }

  async resume(server) {
    await this.finishStep(server);
    if (!this.workload) await this.recreate(server);
    this.table = await server.open(this.definition);
    const client = server.connect().begin();
    const { workload } = this;
    const found = new Map((await client.read(this.table, {})).map((row) => [row[0], row]));
    const model = [workload.committed, workload.inDoubt].find((rows) => rows && sameRows(rows, found));
    ok(model, `${this.definition.name} has ${found.size} rows, which are not the ${workload.committed.size} committed`);
    [workload.committed, workload.inDoubt] = [model, undefined];
    deepStrictEqual(await this.table.check(client.context), []);
    await client.commit();
  }

  async work(server, disk) {
    const { random } = this;
    const client = server.connect();
    while (!disk.isCut) {
      if (random(4) === 0) await this.alter(server, client);
      else await this.transact(client);
      vi.advanceTimersByTime(random(4) === 0 ? random(2500) : 0);
    }
  }

  transact(client) {
    const { random, workload } = this;
    const wanted = Math.floor(this.generation++ / 20) % 3 === 2 ? 0 : ROWS;
    return workload.transact(client, this.table, 1 + random(14), workload.committed.size < wanted ? 75 : 15);
  }

  async alter(server, client) {
    const kinds = ['rename', 'reindex', 'reindexOnline', 'reindexOnline', 'addColumn', 'rotateKey'];
    const kind = this.random(12) === 0 ? 'recreate' : kinds[this.random(kinds.length)];
    await this[kind](server, client);
    this.table = await server.open(this.definition);
    this.count(kind);
  }

  /** As TRUNCATE, with a table of another shape. */
  async recreate(server) {
    const shapes = Object.entries(SHAPES);
    const [title, makeShape] = shapes[(this.turn + Math.floor(this.turn / STORAGE.length)) % shapes.length];
    const shape = makeShape();
    this.count(title);
    const [storage, options] = STORAGE[this.turn++ % STORAGE.length];
    const definition = { ...shape, ...this.newName(), options: { ...shape.options, ...options } };
    this.count(storage);
    const old = this.workload?.definition;
    this.journal = (engine) => engine.drop(definition);
    await server.create(definition);
    this.workload = new Workload(definition, this.random, 4 * ROWS);
    this.journal = old && ((engine) => engine.drop(old));
    await this.finishStep(server);
  }

  async rename(server) {
    const [from, to] = [this.definition, { ...this.definition, ...this.newName() }];
    this.workload.definition = to;
    this.journal = (engine) => engine.rename(from, to);
    await this.finishStep(server);
  }

  /** Drops the last index that can be built in place, and adds it again under a new id. */
  async reindex(_server, client, gate) {
    const { indexes } = this.definition;
    const place = indexes.findLastIndex(({ kind }) => kind !== 'fulltext');
    const changed = {
      ...this.definition,
      indexes: indexes.with(place, { ...indexes[place], id: 10 + this.generation++ }),
    };
    deepStrictEqual(await this.table.buildIndexes(changed, client.context, gate), undefined);
    this.workload.definition = changed;
  }

  reindexOnline(server, client) {
    const write = () => this.transact(server.connect());
    return this.reindex(server, client, { open: write, close: write });
  }

  /** Adds a column after the indexed ones, and so often before others that were added. */
  async addColumn() {
    const { workload, definition, random } = this;
    if (definition.columns.length > 8) return;
    const first = 1 + Math.max(...definition.indexes.flatMap(({ parts }) => parts.map(({ column }) => column)));
    const column = first + random(definition.columns.length - first + 1);
    // In COMPACT each long value leaves 768 bytes on the page, and a few would not fit.
    const [type, value] = [
      [INT, -7],
      [TEXT, 'given'],
      [TEXT, null],
    ][definition.options.row_format === 'COMPACT' ? 0 : random(3)];
    const columns = definition.columns.toSpliced(column, 0, {
      name: `added${this.generation++}`,
      type,
      nullable: true,
    });
    await this.table.addColumns({ ...definition, columns }, [{ column, value }]);
    if (random(4) === 0) return;
    workload.definition = { ...definition, columns };
    workload.committed = new Map([...workload.committed].map(([id, row]) => [id, row.toSpliced(column, 0, value)]));
  }

  rotateKey(server) {
    server.engine.rotateMasterKey();
  }

  async finishStep(server) {
    await this.journal?.(server.engine);
    this.journal = undefined;
  }

  newName() {
    const name = `${this.name}${this.generation++}`;
    return { name, path: `test/${name}` };
  }
}

function sameRows(a, b) {
  const same = (row, other) =>
    other?.length === row.length && row.every((value, column) => sameValue(value, other[column]));
  return a.size === b.size && [...a].every(([key, row]) => same(row, b.get(key)));
}

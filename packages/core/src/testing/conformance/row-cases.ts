/** The cases on reading and writing rows. */
import { SqlError } from '../../errors/sql-error.ts';
import type { DataType } from '../../types/data-type.ts';
import type { Row } from '../../values/value.ts';
import { Changes, positionOf } from './changes.ts';
import { allColumns, compareRows, compareWithModel, drain, scanAll, shown } from './comparison.ts';
import { distinctRows, ID, mainShape, NUMBERED_SHAPE, type Shape, shapeFor, TYPE_SAMPLES } from './samples.ts';
import { ensure, having, Inapplicable, type Specimen, type Subject } from './subject.ts';

/** Cases by their titles. */
export type Cases = Readonly<Record<string, (subject: Subject) => Promise<void>>>;

export const DEFAULT_STEPS = 400;
const STEPS_BETWEEN_LOOKS = 50;

export function mainTable(subject: Subject, rows: number): Promise<Specimen> {
  return subject.make(mainShape(subject.engine.traits), distinctRows(subject.random, rows));
}

/** Compares a table with its model in a statement of its own. A fault is put after `when`. */
export async function verify(subject: Subject, specimen: Specimen, when?: string): Promise<void> {
  try {
    await subject.statement(specimen, 'read', async (context) => {
      await compareWithModel(specimen, context, subject.random);
      const [fault] = (await specimen.table.check?.(context)) ?? [];
      ensure(!fault, `check() says: ${fault}`);
    });
  } catch (cause) {
    throw when ? new Error(`${when}: ${(cause as Error).message}`, { cause }) : cause;
  }
}

function accepts(subject: Subject, shape: Shape): boolean {
  try {
    subject.define(shape);
    return true;
  } catch (error) {
    if (error instanceof SqlError) return false;
    throw error;
  }
}

function isLarge(type: DataType): boolean {
  return 'form' in type && type.form === 'large';
}

export const ROW_CASES: Cases = {
  async 'a new table is empty'(subject) {
    await verify(subject, await mainTable(subject, 0));
  },

  async 'scans and indexes give the right rows'(subject) {
    await verify(subject, await mainTable(subject, 250));
  },

  async 'values of each type come back as they were'(subject) {
    const { noLargeValues, maxKeyBytes = 0 } = subject.engine.traits ?? {};
    for (const [type, ...values] of TYPE_SAMPLES) {
      if (subject.options.kinds?.includes(type.kind) === false || (noLargeValues === true && isLarge(type))) continue;
      const shape = shapeFor(type, maxKeyBytes >= 800 && !isLarge(type) ? 'plain' : undefined);
      if (!accepts(subject, shape)) continue;
      const specimen = await subject.make(
        shape,
        [...values, null].map((value, id) => [id, value]),
      );
      await verify(subject, specimen, `With a column of type ${JSON.stringify(type)}`);
    }
  },

  async 'a scan gives the columns that are asked for'(subject) {
    const specimen = await mainTable(subject, 20);
    await subject.statement(specimen, 'read', async (context) => {
      for (const column of allColumns(specimen).slice(1)) {
        const found = await scanAll(specimen, context, [ID, column]);
        compareRows(`A scan of columns 0 and ${column}`, found, [...specimen.model.values()], [ID, column]);
      }
      const { length } = await scanAll(specimen, context, []);
      ensure(length === specimen.model.size, `A scan of no columns gave ${length} rows of ${specimen.model.size}`);
    });
  },

  async 'postponed columns come when they are called for'(subject) {
    const specimen = await mainTable(subject, 40);
    const columns = allColumns(specimen);
    await subject.statement(specimen, 'read', async (context) => {
      const cursor = specimen.table.scan({ columns }, context);
      const complete = cursor.postpone?.(columns.slice(1));
      const found: Row[] = [];
      while (found.length <= specimen.model.size) {
        const next = cursor.next();
        const row = next instanceof Promise ? await next : next;
        if (!row) break;
        complete?.();
        found.push([...row]);
      }
      cursor.close?.();
      compareRows('A scan after postpone()', found, [...specimen.model.values()], columns);
    });
  },

  async 'a limit leaves out no row that is asked for'(subject) {
    const specimen = await mainTable(subject, 40);
    const columns = allColumns(specimen);
    await subject.statement(specimen, 'read', async (context) => {
      for (const certain of [true, false]) {
        const cursor = specimen.table.scan({ columns }, context);
        cursor.limit?.(3, certain);
        const found = await drain(cursor, specimen);
        cursor.close?.();
        ensure(found.length >= 3, `A scan after limit(3, ${certain}) gave ${found.length} rows`);
        if (!certain)
          compareRows('A scan that went on after limit(3, false)', found, [...specimen.model.values()], columns);
      }
    });
  },

  async 'cursors do not disturb each other'(subject) {
    const specimen = await mainTable(subject, 40);
    const columns = allColumns(specimen);
    await subject.statement(specimen, 'read', async (context) => {
      const outer = specimen.table.scan({ columns }, context);
      const first = await outer.next();
      await scanAll(specimen, context);
      const found = first ? [[...first], ...(await drain(outer, specimen))] : [];
      outer.close?.();
      compareRows('A scan during which another ran', found, [...specimen.model.values()], columns);
    });
  },

  async 'a row can be read again by its position'(subject) {
    const specimen = await mainTable(subject, 60);
    const table = having(specimen.table, 'fetch');
    const columns = allColumns(specimen);
    await subject.statement(specimen, 'read', async (context) => {
      const cursor = table.scan({ columns: [ID], positions: true }, context);
      const places = [];
      for (let row = await cursor.next(); row; row = await cursor.next())
        places.push({ id: row[ID], at: positionOf(cursor) });
      cursor.close?.();
      for (const { id, at } of places.reverse()) {
        const row = await table.fetch(at, { columns }, context);
        compareRows('fetch()', row ? [row] : [], [specimen.model.get(id) ?? []], columns);
      }
    });
  },

  async 'random writes agree with a model'(subject) {
    const specimen = await mainTable(subject, 30);
    const changes = new Changes(specimen, subject.random);
    const { fetch } = having(specimen.table, 'insert');
    for (let step = 1; step <= (subject.options.steps ?? DEFAULT_STEPS); step++) {
      await subject.statement(specimen, 'write', (context) => changes.any(context));
      if (step % STEPS_BETWEEN_LOOKS > 0) continue;
      if (fetch && subject.random.chance(40))
        await subject.statement(specimen, 'write', (context) => changes.sweep(context));
      await verify(subject, specimen, `After ${step} random writes`);
    }
  },

  async 'a unique index compares text by its collation, and lets NULL repeat'(subject) {
    if (!subject.engine.traits?.maxKeyBytes) throw new Inapplicable('it has no indexes');
    const type = { kind: 'text', form: 'varying', length: 9, collation: 'utf8mb4_0900_ai_ci' } as const;
    if (!accepts(subject, shapeFor(type, 'unique'))) throw new Inapplicable('it has no unique index on text');
    const specimen = await subject.make(shapeFor(type, 'unique'));
    having(specimen.table, 'insert');
    const changes = new Changes(specimen, subject.random);
    for (const [id, name] of ['résumé', 'RESUME', 'resume ', null, null].entries()) {
      await subject.statement(specimen, 'append', (context) => changes.insert([id, name], context));
    }
    await verify(subject, specimen);
  },

  async 'statistics are about right'(subject) {
    const specimen = await mainTable(subject, 200);
    const table = having(specimen.table, 'statistics');
    await subject.statement(specimen, 'read', async (context) => table.analyze?.(context));
    const { rows, rowsPerKey = [] } = table.statistics();
    ensure(rows >= 20 && rows <= 2000, `statistics() gave ${rows} rows for a table of 200`);
    ensure(
      rowsPerKey.flat().every((mean) => mean >= 0),
      `statistics() gave the rowsPerKey ${JSON.stringify(rowsPerKey)}`,
    );
  },

  async 'a table that numbers its own rows says which number it gave'(subject) {
    if (!subject.engine.traits?.maxKeyBytes) throw new Inapplicable('it has no indexes');
    const specimen = await subject.make(NUMBERED_SHAPE, []);
    const table = having(specimen.table, 'insert', 'insertedNumber');
    await subject.statement(specimen, 'append', async (context) => {
      for (const given of [null, 40, null, null]) {
        ensure(!(await table.insert([given], context)), `insert() refused the row ${shown([given])}`);
        const id = given ?? table.insertedNumber(context);
        specimen.model.set(id, [id]);
      }
    });
    await verify(subject, specimen, 'By what insertedNumber() said');
  },

  async 'AUTO_INCREMENT hands out values above those in use'(subject) {
    if (!subject.engine.traits?.maxKeyBytes) throw new Inapplicable('it has no indexes');
    const specimen = await subject.make(NUMBERED_SHAPE);
    const table = having(specimen.table, 'insert', 'reserveAutoIncrement', 'nextAutoIncrement', 'setAutoIncrement');
    const expectNext = (expected: number, when: string, step = 1, offset = 1): Promise<void> =>
      subject.statement(specimen, 'append', async (context) => {
        const { first } = await table.reserveAutoIncrement(
          { count: 1, step, offset, bulk: false, row: [null] },
          context,
        );
        ensure(first === expected, `${when}, reserveAutoIncrement() gave ${first}, and should give ${expected}`);
        const row: Row = [first];
        ensure(!(await table.insert(row, context)), `insert() refused the row ${shown(row)}`);
      });
    await expectNext(1, 'In a new table');
    await subject.statement(specimen, 'append', async (context) => table.insert([40], context));
    await expectNext(41, 'After a row with the value 40');
    await expectNext(43, 'With a step of 10 and an offset of 3', 10, 3);
    await table.setAutoIncrement(5);
    await expectNext(44, 'After the counter was set below a value in use');
    await table.setAutoIncrement(500);
    ensure(
      table.nextAutoIncrement() === 500,
      `nextAutoIncrement() gave ${table.nextAutoIncrement()} after it was set to 500`,
    );
  },
};

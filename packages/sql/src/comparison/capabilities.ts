/** What engines can do, found as the server finds it: from their traits, and the methods of a table made for the purpose. */
import type { Engine, IndexedTable, Table } from '@handlerton/core';
import type { Observer } from './observer.ts';
import type { Capability, Variant } from './types.ts';

const SAMPLE = 'handlerton_compare';

type Question = (engine: Engine, table: Table | undefined) => string | boolean | undefined;

const has =
  (method: string): Question =>
  (_, table) =>
    table && method in table;
const ofIndex =
  (answer: (first: IndexedTable['indexes'][number] | undefined) => string | boolean): Question =>
  (_, table) =>
    table && answer((table as Partial<IndexedTable>).indexes?.[0]);

const QUESTIONS: Readonly<Record<string, Question>> = {
  INSERT: has('insert'),
  'UPDATE and DELETE': has('update'),
  Transactions: (engine) => 'begin' in engine,
  'Two-phase commit': (engine) => 'recover' in engine,
  'Foreign keys': ({ traits }) => traits?.foreignKeys === true,
  'Locks whole tables': has('lock'),
  'Primary key': ofIndex((index) =>
    index ? (index.clustered ? 'clustered' : index.order ? 'ordered' : 'hash') : false,
  ),
  'Longest key': ({ traits }) => (traits?.maxKeyBytes ? `${traits.maxKeyBytes} bytes` : 'no indexes'),
  'Descending indexes': ({ traits }) => traits?.descendingKeys === true,
  'Full-text indexes': ({ traits }) => traits?.fullText !== undefined,
  'BLOB, TEXT and JSON': ({ traits }) => !traits?.noLargeValues,
  AUTO_INCREMENT: has('reserveAutoIncrement'),
  'Stored row count': has('rowCount'),
  'ADD INDEX in place': has('buildIndexes'),
  'Instant ADD COLUMN': has('addColumns'),
  'CHECK TABLE': has('check'),
  'REPAIR TABLE': has('repair'),
};

export async function capabilitiesOf(variants: readonly Variant[], observer: Observer): Promise<Capability[]> {
  const answers: string[][] = [];
  for (const variant of variants) answers.push(await answersOf(variant.engine, observer));
  return Object.keys(QUESTIONS).map((name, place) => ({ name, values: answers.map((column) => column[place]) }));
}

/** An engine that serves only certain tables leaves some of them open. */
async function answersOf(name: string, observer: Observer): Promise<string[]> {
  const { session } = observer;
  const { catalog, engines } = session;
  const engine = engines.named(name) as Engine;
  session.variables.assign('default_storage_engine', name);
  await observer.rowsOf(`create table test.${SAMPLE} (id int ${engine.traits?.maxKeyBytes ? 'primary key' : ''})`);
  const schema = catalog.relation('test', SAMPLE);
  const opening = async (): Promise<Table | undefined> =>
    schema?.kind === 'table' ? catalog.openTable(schema) : undefined;
  const table = await opening().catch(() => undefined);
  const answers = Object.values(QUESTIONS).map((question) => question(engine, table) ?? 'unknown');
  await observer.rowsOf(`drop table test.${SAMPLE}`);
  return answers.map((answer) => (answer === true ? 'yes' : answer || 'no'));
}

// A scan of a million InnoDB rows that no index can help: the cost of a row, from its page to an aggregate.
import { median } from '../harness/comparison.js';
import { onBoth } from '../harness/servers.js';
import { MARIADB } from '../harness/tools.js';

const ROWS = 1_000_000;
const BATCH = 5000;
const REPEATS = 5;

export const tools = MARIADB;

export async function* cases({ servers, scale }) {
  const pair = await servers.both();
  const count = Math.ceil(ROWS * scale);
  for (const server of pair) await load(server, count);
  const name = `filtered sum, ${count.toLocaleString('en')} rows`;
  yield { name, unit: 'ms', lowerIsBetter: true, ...onBoth(pair, measure) };
}

async function load(server, count) {
  await server.useEmptyDatabase('scan');
  await server.rows(
    'create table t (id int primary key, k int not null, v int not null, note varchar(40)) engine = InnoDB',
  );
  const rowOf = (id) => [id, (id * 7919) % 1000, (id * 104_729) % 10_007, `note ${id}`.padEnd(40, '.')];
  for (let first = 0; first < count; first += BATCH) {
    const rows = Array.from({ length: Math.min(BATCH, count - first) }, (_, i) => rowOf(first + i));
    await server.client.query('insert into t values ?', [rows]);
  }
}

async function measure(server) {
  const [times, answer] = [[], []];
  for (let i = 0; i < REPEATS; i++) {
    const started = performance.now();
    answer.push(await server.rows(`select count(*), sum(v) from t where k < ${500 + i}`));
    times.push(performance.now() - started);
  }
  return { value: median(times), answer };
}

// The 22 query shapes of TPC-H at scale 0.1, with the primary keys and an index for each foreign key.
import { onBoth } from '../harness/servers.js';
import { MARIADB } from '../harness/tools.js';
import { loadTpch } from '../tpch/load.js';
import { QUERIES } from '../tpch/queries.js';

const SCALE = 0.1;
const REPEATS = 3;

export const tools = MARIADB;

export async function* cases({ servers, scale }) {
  const pair = await servers.both();
  for (const server of pair) {
    await server.useEmptyDatabase('tpch');
    await loadTpch((sql, values) => server.client.query(sql, values), SCALE * scale);
  }
  const latest = new Map(pair.map((server) => [server, []]));
  for (const [i, sql] of QUERIES.entries()) {
    const sides = onBoth(pair, async (server) => {
      const measured = await measure(server, sql);
      latest.get(server)[i] = measured.value;
      return measured;
    });
    yield { name: `TPC-H shape ${i + 1}`, unit: 'ms', lowerIsBetter: true, ...sides };
  }
  const mean = (server) => ({
    value: Math.exp(latest.get(server).reduce((sum, time) => sum + Math.log(time), 0) / QUERIES.length),
  });
  yield { name: 'TPC-H, geometric mean of the last round', unit: 'ms', lowerIsBetter: true, ...onBoth(pair, mean) };
}

async function measure(server, sql) {
  let answer;
  const started = performance.now();
  for (let i = 0; i < REPEATS; i++) answer = await server.rows(sql);
  return { value: (performance.now() - started) / REPEATS, answer };
}

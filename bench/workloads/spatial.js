// A spatial index over 200,000 points: a small window beside the peer's, and beside our own scan for the same rows.
import { timeQueries } from '../harness/comparison.js';
import { onBoth } from '../harness/servers.js';
import { MARIADB } from '../harness/tools.js';

const ROWS = 200_000;
const BATCH = 2000;
const SIDE = 1000;
const WINDOW = 10;
const REPEATS = 9;

const coordinateOf = (seed) => ((Math.abs(Math.sin(seed)) * 1e6) % SIDE).toFixed(3);

function queries(from) {
  return Array.from({ length: REPEATS }, (_, i) => {
    const [x, y] = [90 * i + 0.0005, SIDE - 100 * (i + 1) + 0.0005];
    const ring = `${x} ${y}, ${x + WINDOW} ${y}, ${x + WINDOW} ${y + WINDOW}, ${x} ${y + WINDOW}, ${x} ${y}`;
    return `select count(*), sum(id) from ${from} where mbrcontains(st_geomfromtext('POLYGON((${ring}))'), p)`;
  });
}

export const tools = MARIADB;

export async function* cases({ servers, scale }) {
  const pair = await servers.both();
  const count = Math.ceil(ROWS * scale);
  const timed = { unit: 'ms', lowerIsBetter: true };
  const byIndex = (server) => timeQueries(server, queries('t'));
  const byScan = () => timeQueries(pair[0], queries('t ignore index (p)'));
  for (const engine of ['InnoDB', 'MyISAM']) {
    const about = `${engine}, ${count.toLocaleString('en')} rows`;
    yield { name: `spatial load, ${about}`, ...timed, ...onBoth(pair, (server) => load(server, engine, count)) };
    yield { name: `a small window, ${about}`, ...timed, ...onBoth(pair, byIndex) };
    yield {
      name: `a small window, ${about}`,
      ...timed,
      peerName: 'our scan',
      ours: () => byIndex(pair[0]),
      peer: byScan,
    };
  }
}

async function load(server, engine, count) {
  await server.useEmptyDatabase('places');
  await server.rows(`create table t (id int primary key, p point not null, spatial (p)) engine = ${engine}`);
  const rowOf = (id) => `(${id}, point(${coordinateOf(2 * id)}, ${coordinateOf(2 * id + 1)}))`;
  let value = 0;
  for (let first = 0; first < count; first += BATCH) {
    const rows = Array.from({ length: Math.min(BATCH, count - first) }, (_, i) => rowOf(first + i));
    const started = performance.now();
    await server.rows(`insert into t values ${rows.join()}`);
    value += performance.now() - started;
  }
  return { value };
}

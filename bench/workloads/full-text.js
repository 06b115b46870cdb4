// A full-text index over 200,000 short texts: a selective search beside the peer's, and beside our own scan for the same rows.
import { timeQueries } from '../harness/comparison.js';
import { onBoth } from '../harness/servers.js';
import { MARIADB } from '../harness/tools.js';

const ROWS = 200_000;
const BATCH = 2000;
const WORDS_IN_ROW = 12;
const VOCABULARY = 50_000;
const REPEATS = 9;
const WARM_UPS = 10;
const KEY_CACHE_BYTES = 128 * 2 ** 20;

const wordOf = (rank) => `w${rank.toString(36).padStart(4, '0')}`;
const search = (query) => `select count(*), sum(id) from t where match (body) against ('${query}' in boolean mode)`;
const rare = (i) => wordOf(2000 + i);

export const tools = MARIADB;

export async function* cases({ servers, scale }) {
  const pair = await servers.both();
  const count = Math.ceil(ROWS * scale);
  // MariaDB's default is 128 MB, and MySQL's, which is ours, 8 MB.
  for (const server of pair) await server.rows(`set global key_buffer_size = ${KEY_CACHE_BYTES}`);
  const timed = { unit: 'ms', lowerIsBetter: true };
  for (const engine of ['InnoDB', 'MyISAM']) {
    const about = `${engine}, ${count.toLocaleString('en')} rows`;
    yield { name: `full-text load, ${about}`, ...timed, ...onBoth(pair, (server) => load(server, engine, count)) };
    const byIndex = (server) => measure(server, (i) => search(rare(i)));
    const byScan = () => measure(pair[0], (i) => `select count(*), sum(id) from t where body like '%${rare(i)}%'`);
    yield { name: `a rare word, ${about}`, ...timed, ...onBoth(pair, byIndex) };
    yield { name: `a rare word, ${about}`, ...timed, peerName: 'our scan', ours: () => byIndex(pair[0]), peer: byScan };
    const common = (server) => measure(server, (i) => search(`+${wordOf(20 + i)} +${wordOf(40 + i)}`));
    yield { name: `two common words, ${about}`, ...timed, ...onBoth(pair, common) };
  }
}

/** The words follow Zipf's law. */
function textOf(id) {
  const share = (place) => (Math.abs(Math.sin(id * WORDS_IN_ROW + place)) * 10_000) % 1;
  return Array.from({ length: WORDS_IN_ROW }, (_, place) => wordOf(Math.floor(VOCABULARY ** share(place)))).join(' ');
}

async function load(server, engine, count) {
  await server.useEmptyDatabase('full_text');
  await server.rows(`create table t (id int primary key, body text, fulltext (body)) engine = ${engine}`);
  let value = 0;
  for (let first = 0; first < count; first += BATCH) {
    const rows = Array.from({ length: Math.min(BATCH, count - first) }, (_, i) => [first + i, textOf(first + i)]);
    const started = performance.now();
    await server.client.query('insert into t values ?', [rows]);
    value += performance.now() - started;
  }
  return { value };
}

/** Each query has run before it is timed, so that the pages it reads are in memory. */
async function measure(server, sqlOf) {
  const queries = Array.from({ length: REPEATS }, (_, i) => sqlOf(i));
  for (let round = 0; round < WARM_UPS; round++) await timeQueries(server, queries);
  return timeQueries(server, queries);
}

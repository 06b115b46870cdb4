// Scans whose time goes into expressions: exact decimals, dates, collated strings and LIKE, over order lines as in TPC-H.
import { median } from '../harness/comparison.js';
import { onBoth } from '../harness/servers.js';
import { MARIADB } from '../harness/tools.js';

const ROWS = 500_000;
const BATCH = 5000;
const REPEATS = 5;
const MODES = ['MAIL', 'SHIP', 'AIR', 'TRUCK'];
const WORDS = ['special', 'bold', 'even', 'deposits', 'requests', 'sleep', 'furiously'];

const QUERIES = {
  'decimal sums by two flags': `select flag, mode, sum(price * (1 - discount) * (1 + tax)), avg(discount), count(*) from line
    where shipped <= date '1998-12-01' - interval 90 day group by flag, mode order by flag, mode`,
  'dates and decimals in ranges': `select sum(price * discount) from line
    where shipped >= '1994-01-01' and shipped < '1995-01-01' and discount between 0.05 and 0.07`,
  'collated IN': "select count(*) from line where mode in ('mail', 'ship')",
  LIKE: "select count(*) from line where note like '%special%requests%'",
};

export const tools = MARIADB;

export async function* cases({ servers, scale }) {
  const pair = await servers.both();
  const count = Math.ceil(ROWS * scale);
  for (const server of pair) await load(server, count);
  for (const [name, sql] of Object.entries(QUERIES)) {
    const measured = onBoth(pair, (server) => measure(server, sql));
    yield { name: `${name}, ${count.toLocaleString('en')} rows`, unit: 'ms', lowerIsBetter: true, ...measured };
  }
}

function rowOf(id) {
  const shipped = new Date(Date.UTC(1992, 0, 1 + (id % 2500))).toISOString().slice(0, 10);
  const note = [3, 5, 11, 13].map((step) => WORDS[Math.floor(id / step) % WORDS.length]).join(' ');
  return [id, ((id * 7919) % 9e6) / 100, (id % 11) / 100, (id % 9) / 100, 'ANR'[id % 3], MODES[id % 4], shipped, note];
}

async function load(server, count) {
  await server.useEmptyDatabase('expressions');
  await server.rows(`create table line (id int primary key, price decimal(15, 2), discount decimal(15, 2),
    tax decimal(15, 2), flag char(1), mode char(10), shipped date, note varchar(44)) engine = InnoDB`);
  for (let first = 0; first < count; first += BATCH) {
    const rows = Array.from({ length: Math.min(BATCH, count - first) }, (_, i) => rowOf(first + i));
    await server.client.query('insert into line values ?', [rows]);
  }
}

async function measure(server, sql) {
  const [times, answer] = [[], []];
  for (let i = 0; i < REPEATS; i++) {
    const started = performance.now();
    answer.push(await server.rows(sql));
    times.push(performance.now() - started);
  }
  return { value: median(times), answer };
}

// Sakila goes into real MariaDB, and that server's own dump of it into this one. Both must then answer alike.
import { deepStrictEqual, ok } from 'node:assert';
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';

const shared = resolve(process.argv[2]);
const { connect, startServer } = await import(`${shared}/checks/lib/servers.mjs`);
const [peer, ours] = [await startServer('mariadb'), await startServer('handlerton')];

function run(tool, { port }, args, input = undefined) {
  const options = ['--no-defaults', '-h127.0.0.1', `-P${port}`, '-uroot', '--default-character-set=utf8mb4'];
  return execFileSync(tool, [...options, ...args], { input, maxBuffer: 2 ** 28 });
}

async function answersOf(server) {
  const connection = await connect(server.port, { database: 'sakila' });
  await connection.query("set sql_mode = ''");
  const rowsOf = async (sql) => {
    const [rows] = await connection.query({ sql, rowsAsArray: true, typeCast: (field) => field.string('latin1') });
    return rows.map((row) => row.join('|')).sort();
  };
  const tables = await rowsOf(
    "select table_name from information_schema.tables where table_schema = 'sakila' and engine is not null",
  );
  const queries = [
    ...tables.map((table) => `select * from ${table}`),
    'select * from sales_by_store',
    'select * from customer_list',
    'select actor_id, length(film_info) from actor_info',
    "select get_customer_balance(customer_id, '2006-01-01') from customer where customer_id <= 20",
    "select routine_name from information_schema.routines where routine_schema = 'sakila'",
  ];
  const answers = new Map();
  for (const sql of queries) answers.set(sql, await rowsOf(sql));
  await connection.query("update film set title = 'SET BY A TRIGGER' where film_id = 1");
  answers.set(
    'a trigger',
    await rowsOf("select film_id from film_text where match (title, description) against ('trigger')"),
  );
  return answers;
}

for (const part of ['schema', 'data']) run('mariadb', peer, [], readFileSync(`${shared}/data/sakila-${part}.sql`));
const dump = run('mariadb-dump', peer, ['--single-transaction', '--routines', '--triggers', '--databases', 'sakila']);
run('mariadb', ours, [], dump);

const [expected, got] = [await answersOf(peer), await answersOf(ours)];
for (const [question, rows] of expected) {
  ok(rows.length > 0, question);
  deepStrictEqual(got.get(question), rows, question);
}
console.log(`MariaDB's dump loads, and ${expected.size} answers agree`);
process.exit(0);

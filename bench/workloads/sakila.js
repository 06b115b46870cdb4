// Loading the Sakila sample database through the stock client: its schema, programs and 47,000 rows.
import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { onBoth } from '../harness/servers.js';
import { MARIADB } from '../harness/tools.js';

const FOLDER = process.env.SAKILA ?? fileURLToPath(new URL('../../../shared/data', import.meta.url));
const FILES = ['sakila-schema.sql', 'sakila-data.sql'].map((name) => join(FOLDER, name));
const CONTENTS = `select count(*), sum(amount), count(distinct title), max(return_date) from sakila.payment
  join sakila.rental using (rental_id) join sakila.inventory using (inventory_id) join sakila.film_text using (film_id)`;

export const tools = MARIADB;

export async function* cases({ servers }) {
  if (!FILES.every(existsSync)) return console.log('loading Sakila: set SAKILA to the folder of its two files');
  yield { name: 'loading Sakila', unit: 's', lowerIsBetter: true, ...onBoth(await servers.both(), load) };
}

async function load(server) {
  await server.client.query('drop database if exists sakila');
  const connection = ['--no-defaults', '-h127.0.0.1', `-P${server.port}`, '-uroot'];
  const started = performance.now();
  await promisify(execFile)('mariadb', [...connection, '-e', FILES.map((file) => `source ${file}`).join('\n')]);
  return { value: (performance.now() - started) / 1000, answer: await server.rows(CONTENTS) };
}

// Transactions that wait for each other: 200 connections on one row, and 32 that make random transfers.
import mysql from 'mysql2/promise';
import { onBoth } from '../harness/servers.js';
import { MARIADB } from '../harness/tools.js';

const DEADLOCK = 1213;
const CASES = [
  { name: 'one hot row, 200 connections', connections: 200, accounts: 1 },
  { name: 'random transfers, 32 connections', connections: 32, accounts: 100 },
];

export const tools = MARIADB;

export async function* cases({ servers, seconds }) {
  const both = await servers.both();
  for (const { name, ...load } of CASES) {
    yield { name, unit: 'tps', ...onBoth(both, (server) => measure(server, load, seconds)) };
  }
}

/** Each transfer adds 1 to the total, so the answer is 0 if none was lost. */
async function measure(server, { connections, accounts }, seconds) {
  await server.useEmptyDatabase('contention');
  await server.client.query('set global max_connections = 500');
  await server.client.query('create table accounts (id int primary key, balance int) engine = InnoDB');
  await server.client.query('insert into accounts values ?', [Array.from({ length: accounts }, (_, id) => [id, 0])]);
  const login = { host: '127.0.0.1', port: server.port, user: 'root', database: 'contention' };
  const clients = [];
  while (clients.length < connections) clients.push(await mysql.createConnection(login));
  const started = performance.now();
  let commits = 0;
  await Promise.all(
    clients.map(async (client) => {
      while (performance.now() - started < 1000 * seconds) if (await transfer(client, accounts)) commits++;
      await client.end();
    }),
  );
  const value = (1000 * commits) / (performance.now() - started);
  const [[total]] = await server.rows('select sum(balance) from accounts');
  return { value, answer: Number(total) - commits };
}

async function transfer(client, accounts) {
  const add = (amount) =>
    client.query(
      `update accounts set balance = balance + ${amount} where id = ${Math.floor(Math.random() * accounts)}`,
    );
  try {
    await client.query('begin');
    await add(-1);
    await add(2);
    await client.query('commit');
    return true;
  } catch (error) {
    if (error.errno !== DEADLOCK) throw error;
    return false;
  }
}

// A copy of a MySQL or MariaDB server in this process: it follows the server's binlog, and is read without a network.
//   node examples/replica.js mysql://user:password@host:3306
// The server's binlog has to go back to its first table. Otherwise load a dump first, and start from its position.
// With no argument, a second database stands in for the server.
import { open } from 'handlerton';
import mysql from 'mysql2/promise';

const standIn = process.argv[2] ? undefined : await open({ variables: { log_bin: true } });
const url = new URL(process.argv[2] ?? `mysql://root@127.0.0.1:${(await standIn.listen({ port: 0 })).port}`);
const source = await mysql.createConnection({ uri: url.href, multipleStatements: true });

const replica = await open({ variables: { server_id: 1001, super_read_only: true, log_bin: true } });
const changes = replica.changes();
await replica.query(
  'change replication source to source_host = ?, source_port = ?, source_user = ?, source_password = ?, get_source_public_key = 1',
  [url.hostname, Number(url.port || 3306), decodeURIComponent(url.username), decodeURIComponent(url.password)],
);
await replica.query('start replica');

await source.query(`create database replica_example;
  create table replica_example.prices (item varchar(20) primary key, cents int);
  insert into replica_example.prices values ('tea', 250), ('cake', 400);
  update replica_example.prices set cents = 275 where item = 'tea'`);

// To read its own writes, a program waits until the replica has come as far as the source.
const [[{ File, Position }]] = await source.query('show master status');
await replica.query('select source_pos_wait(?, ?, 30)', [File, Position]);
console.log((await replica.query('select * from replica_example.prices')).rows);

// The replica's own binlog tells of each change, say to keep a cache fresh.
for await (const { type, database, before, after } of changes) {
  if (type !== 'update' || database !== 'replica_example') continue;
  console.log(`${after.item} went from ${before.cents} to ${after.cents}`);
  break;
}

await source.query('drop database replica_example');
await source.end();
await replica.close();
await standIn?.close();

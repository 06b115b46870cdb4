// Two transfers lock the same two accounts in opposite orders. InnoDB rolls one of them back, as it would in production.
import { open } from 'handlerton';

const db = await open();
await db.exec(
  'create table accounts (id int primary key, balance int); insert into accounts values (1, 100), (2, 100)',
);
const add = (connection, id, amount) =>
  connection.query('update accounts set balance = balance + ? where id = ?', [amount, id]);

const [first, second] = [await db.connect(), await db.connect()];
await first.query('begin');
await second.query('begin');
await add(first, 1, -10);
await add(second, 2, -25);

const waiting = add(first, 2, 10);
await add(second, 1, 25).catch((error) => console.log(`The second transfer failed: ${error.code}`));
await waiting;
await first.query('commit');

console.log((await db.query('select * from accounts')).rows);
await db.close();

// One data set on three engines, a join across them, and a rollback that only InnoDB honours.
import { open } from 'handlerton';

const db = await open();

await db.exec(`
  create table orders (id int primary key, customer int, product int, quantity int) engine = InnoDB;
  create table products (id int primary key, name varchar(20), price decimal(6, 2)) engine = MyISAM;
  create table customers (id int primary key, name varchar(20)) engine = MEMORY;

  insert into customers values (1, 'Ada'), (2, 'Grace');
  insert into products values (1, 'tea', 4.50), (2, 'coffee', 7.25);
  insert into orders values (1, 1, 1, 2), (2, 1, 2, 1), (3, 2, 2, 4);
`);

console.log('A join of an InnoDB table, a MyISAM table and a MEMORY table:');
const { rows } = await db.query(`
  select c.name as customer, sum(o.quantity * p.price) as spent
  from orders o join products p on p.id = o.product join customers c on c.id = o.customer
  group by c.name order by spent desc
`);
console.table(rows);

console.log('\nThe same orders on each engine, deleted in a transaction that is then rolled back:');
const outcomes = [];
for (const engine of ['InnoDB', 'MyISAM', 'MEMORY']) {
  const table = `orders_${engine}`;
  const count = async () => (await db.query('select count(*) as n from ??', [table])).rows[0].n;
  await db.query('create table ?? engine = ?? select * from orders', [table, engine]);
  const before = await count();
  await db.query('begin');
  await db.query('delete from ?? where customer = ?', [table, 1]);
  const deleted = await count();
  await db.query('rollback');
  outcomes.push({ engine, before, 'after the delete': deleted, 'after the rollback': await count() });
}
console.table(outcomes);

await db.close();

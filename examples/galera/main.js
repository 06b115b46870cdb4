// A table on a three-node Galera cluster is joined to a local one, and outlives the node that it was using.
import assert from 'node:assert';
import { federated } from '@handlerton/federated';
import { open } from 'handlerton';
import { startCluster } from './cluster.js';

const ORDERS = '(id int auto_increment primary key, customer int not null, total decimal(8, 2), key (customer))';
const REPORT = `select name, count(*) as orders, sum(total) as spent
  from customers join orders on orders.customer = customers.id group by name order by name`;

const { nodes, stop } = await startCluster(3);
const hosts = nodes.map(({ host }) => host);
console.log(`Three Galera nodes are up: ${hosts.join(', ')}`);
await nodes[0].query(`create database shop; create table shop.orders ${ORDERS}`);

const db = await open({ plugins: [federated({ servers: { shop: { hosts, user: 'root', database: 'shop' } } })] });
await db.exec(`
  create table customers (id int primary key, name varchar(20));
  insert into customers values (1, 'Ada'), (2, 'Bo');
  create table orders ${ORDERS} engine = FEDERATED connection = 'shop/orders';
  insert into orders (customer, total) values (1, 12.50), (2, 8), (1, 30)`);
console.table((await db.query(REPORT)).rows);

console.log(`Killing ${hosts[0]}, the node in use. The others take some seconds to go on without it.`);
await nodes[0].kill();
await db.query('insert into orders (customer, total) values (2, 100)');
console.table((await db.query(REPORT)).rows);

const [, [{ orders }]] = await nodes[2].query('set wsrep_sync_wait = 1; select count(*) as orders from shop.orders');
assert.equal(orders, 4);
console.log(`${hosts[2]} has all ${orders} orders`);
await db.close();
stop();

import { open } from 'handlerton';
import { httpTables } from './engine.js';
import { startService } from './service.js';

const users = Array.from({ length: 1000 }, (_, id) => ({ id, name: `user ${id}`, biography: 'Long and unwanted' }));
const service = await startService(new Map([['users', users]]), (request) => console.log(`GET ${request}`));

const db = await open({ plugins: [httpTables(service.url)] });
await db.exec(`
  create table users (id int primary key, name varchar(20), biography text) engine = HTTP;
  create table orders (user_id int, total int);
  insert into orders values (7, 30), (512, 45)`);
const { rows } = await db.query('select name, total from orders join users on users.id = user_id');
console.log(rows);
await db.close();
service.close();

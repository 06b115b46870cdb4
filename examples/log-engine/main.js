import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createDatabase } from '@handlerton/sql';
import { logStructured } from './engine.js';

const datadir = await mkdtemp(join(tmpdir(), 'log-'));

const first = await createDatabase({ plugins: [logStructured()], datadir });
await first.exec(`
  create table notes (id int auto_increment primary key, body varchar(100), unique (body));
  insert into notes (body) values ('buy tea'), ('mend bike'), ('call home');
  update notes set body = 'sell bike' where id = 2;
  delete from notes where body = 'buy tea'`);
await first.close();

const second = await createDatabase({ plugins: [logStructured()], datadir });
console.log((await second.query('select * from notes order by id')).rows);
await second.close();
await rm(datadir, { recursive: true });

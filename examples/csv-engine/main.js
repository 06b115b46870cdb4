import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { open } from 'handlerton';
import { csvFolder } from './engine.js';

const folder = await mkdtemp(join(tmpdir(), 'csv-'));
await writeFile(join(folder, 'sales.csv'), 'day,item,price\n2024-03-01,tea,3.50\n2024-03-01,"cake, lemon",4.25\n');

const db = await open({ plugins: [csvFolder(folder)] });
await db.exec(`
  create table sales (day date, item varchar(40), price decimal(6,2)) engine = CSV;
  insert into sales values ('2024-03-02', 'tea', 3.75);
  create table totals engine = CSV select item, sum(price) as total from sales group by item order by item`);
await db.close();

console.log(await readFile(join(folder, 'totals.csv'), 'utf8'));
await rm(folder, { recursive: true });

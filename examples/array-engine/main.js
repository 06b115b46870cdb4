import { open } from 'handlerton';
import { arrays } from './engine.js';

const planets = [
  { name: 'Earth', moons: 1, found: null },
  { name: 'Uranus', moons: 28, found: '1781-03-13' },
  { name: 'Neptune', moons: 16, found: '1846-09-23' },
];

const db = await open({ plugins: [arrays({ planets })] });
await db.exec('create table planets (name varchar(20), moons int, found date) engine = ARRAY');
const { rows } = await db.query('select name, year(found) as year from planets where moons > ? order by name', [10]);
console.log(rows);
await db.close();

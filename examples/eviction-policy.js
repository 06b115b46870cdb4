// InnoDB with one part replaced: a buffer pool that evicts the page which came in first.
import { EVICTION_POLICY } from '@handlerton/innodb';
import { open } from 'handlerton';

let evictions = 0;

function firstInFirstOut() {
  const slots = new Set();
  return {
    added: (slot) => slots.add(slot),
    accessed() {},
    removed: (slot) => slots.delete(slot),
    victims() {
      evictions++;
      return slots;
    },
  };
}

const fifo = { name: 'fifo', provides: [{ token: EVICTION_POLICY, create: firstInFirstOut }] };
const db = await open({ plugins: [fifo], variables: { innodb_buffer_pool_size: '5M' } });
await db.exec(`
  create table pages (id int primary key, filler text);
  insert into pages
    with recursive numbers (n) as (select 1 union all select n + 1 from numbers where n < 1000)
    select n, repeat('x', 7000) from numbers`);
const { rows } = await db.query('select sum(length(filler)) as bytes from pages');
console.log(
  `Read ${rows[0].bytes} bytes through a pool of 5 MB. The policy was ${evictions > 0 ? '' : 'not '}consulted.`,
);
await db.close();

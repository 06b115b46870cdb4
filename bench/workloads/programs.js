// Stored programs: a loop over variables, statements in a loop, a cursor, a function for each row, and a trigger.
import { onBoth } from '../harness/servers.js';
import { MARIADB } from '../harness/tools.js';

const ROWS = 100_000;

const DEFINITIONS = [
  'create table t (id int primary key, v int not null)',
  'create table copy (id int primary key, v int not null)',
  'create trigger doubles before insert on copy for each row set new.v = new.v * 2',
  `create function tier(v int) returns int deterministic begin
    if v < 100 then return 1; elseif v < 500 then return 2; end if;
    return 3;
  end`,
  `create procedure count_up(n int) begin
    declare i, total bigint default 0;
    while i < n do set i = i + 1; set total = total + i % 7; end while;
    select total;
  end`,
  `create procedure fill(n int) begin
    declare i int default 0;
    truncate t;
    start transaction;
    while i < n do insert into t values (i, i * 7 % 1000); set i = i + 1; end while;
    commit;
    select count(*) from t;
  end`,
  `create procedure walk() begin
    declare done, k, found, total bigint default 0;
    declare c cursor for select id from t;
    declare continue handler for not found set done = 1;
    open c;
    fetch c into k;
    while not done do select v into found from t where id = k; set total = total + found; fetch c into k; end while;
    select total;
  end`,
  'create procedure copy_all() begin truncate copy; insert into copy select * from t; select sum(v) from copy; end',
  'create procedure tiers() select sum(tier(v)) from t',
];

export const tools = MARIADB;

export async function* cases({ servers, scale }) {
  const pair = await servers.both();
  const count = Math.ceil(ROWS * scale);
  for (const server of pair) {
    await server.useEmptyDatabase('programs');
    for (const sql of DEFINITIONS) await server.rows(sql);
  }
  const calls = {
    'a loop over variables': [`count_up(${10 * count})`, 10 * count],
    'INSERT in a loop': [`fill(${count})`, count],
    'a cursor and SELECT INTO': ['walk()', count],
    'a trigger for each row': ['copy_all()', count],
    'a function for each row': ['tiers()', count],
  };
  for (const [name, [call, times]] of Object.entries(calls)) {
    const measured = onBoth(pair, (server) => measure(server, call));
    yield { name: `${name}, ${times.toLocaleString('en')} times`, unit: 'ms', lowerIsBetter: true, ...measured };
  }
}

async function measure(server, call) {
  const started = performance.now();
  const [answer] = await server.rows(`call ${call}`);
  return { value: performance.now() - started, answer };
}

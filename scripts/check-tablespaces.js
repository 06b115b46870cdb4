// Has Debian's innochecksum verify our tablespaces after a clean stop, and count their index and BLOB pages.
import { ok, throws } from 'node:assert';
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { open } from 'handlerton';

const [ROWS, LONG_VALUES, LONG_BYTES] = [1000, 10, 100_000];

const innochecksum = (...args) => execFileSync('innochecksum', args, { encoding: 'utf8', stdio: 'pipe' });

for (const pageSize of [4096, 16384, 65536]) {
  const datadir = mkdtempSync(join(tmpdir(), 'handlerton-check-'));
  process.once('exit', () => rmSync(datadir, { recursive: true }));
  const db = await open({ datadir, variables: { innodb_page_size: pageSize } });
  await db.exec(`
    create table t (id int primary key, name char(32), place point not null, body longblob, key (name), spatial (place));
    insert into t with recursive n (i) as (select 1 union all select i + 1 from n where i < ${ROWS})
      select i, md5(i), point(i % 40, i div 40), repeat('x', if(i <= ${LONG_VALUES}, ${LONG_BYTES}, 500)) from n`);
  await db.close();

  const file = join(datadir, 'test', 't.ibd');
  innochecksum(file);
  const summary = innochecksum('-S', file);
  const [index, blob] = [/(\d+)\s+Index page/, /(\d+)\s+BLOB page/].map((line) => Number(line.exec(summary)?.[1]));
  console.log(`Pages of ${pageSize} bytes: innochecksum counts ${index} index pages and ${blob} BLOB pages`);
  ok(index > (ROWS * 500) / pageSize && blob === LONG_VALUES * Math.ceil(LONG_BYTES / pageSize), summary);

  const bytes = readFileSync(file);
  bytes[4 * pageSize + 200] ^= 1;
  writeFileSync(file, bytes);
  throws(() => innochecksum(file), /page/i);
}

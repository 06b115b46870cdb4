import { execFile } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { promisify } from 'node:util';
import { open } from 'handlerton';
import { expect, test } from 'vitest';

const ROOT = new URL('../', import.meta.url);
const read = (page) => readFileSync(new URL(page, ROOT), 'utf8');
const docs = readdirSync(new URL('docs', ROOT), { recursive: true, encoding: 'utf8' })
  .filter((name) => name.endsWith('.md'))
  .map((name) => `docs/${name}`);

test.each(['README.md', 'examples/README.md', ...docs])('every link in %s leads to a file', (page) => {
  const prose = read(page).replace(/```.*?```|`[^`\n]*`/gs, 'code');
  const targets = [...prose.matchAll(/\]\((?!https?:|#)([^)#]+)[^)]*\)/g)].map(([, target]) => target);
  expect(targets.filter((target) => !existsSync(new URL(target, new URL(page, ROOT))))).toEqual([]);
});

test("the README's examples print what their comments say", async () => {
  const examples = [...read('README.md').matchAll(/```js\n(.*?)```/gs)].map(([, code]) => code);
  expect(examples.length).toBeGreaterThan(0);
  for (const code of examples) {
    const { stdout } = await promisify(execFile)(process.execPath, ['--input-type=module', '-e', code], {
      cwd: new URL('examples', ROOT),
    });
    expect(stdout).toBe([...code.matchAll(/console\.log.*; \/\/ (.*\n)/g)].map(([, line]) => line).join(''));
  }
});

const examplesOf = (page: string, language: string) =>
  [...read(`docs/${page}.md`).matchAll(new RegExp(`\`\`\`${language}\\n(.*?)\`\`\``, 'gs'))].map(([, code]) => code);

test.each(['accounts', 'alter-table', 'full-text', 'innodb', 'partitions', 'query-cache'])(
  'the statements in docs/%s.md run, or fail as they say',
  async (page) => {
    const db = await open();
    await db.query('create table orders (id int primary key, customer int, total int)');
    const statements = examplesOf(page, 'sql')
      .join('')
      .match(/[^;]+;.*/g);
    const outcomes = [];
    for (const sql of statements)
      outcomes.push(
        await db.exec(sql).then(
          () => undefined,
          (error) => String(error.errno),
        ),
      );
    await db.close();
    expect(outcomes).toEqual(statements.map((sql) => /-- error (\d+)/.exec(sql)?.[1]));
  },
);

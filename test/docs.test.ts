import { execFile } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { promisify } from 'node:util';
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

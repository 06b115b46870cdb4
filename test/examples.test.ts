import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';

/** Each example runs against the build, as a reader would run it. */
const PRINTS = {
  'three-engines.js': /MyISAM/,
  'deadlock.js': /ER_LOCK_DEADLOCK\n.*balance: 90.*balance: 110/,
  'array-engine/main.js': /Neptune', year: 1846.*Uranus', year: 1781/,
  'csv-engine/main.js': /"cake, lemon","4.25"\n"tea","7.25"/,
  'http-engine/main.js': /^GET \/\?table=users&field=name&where={"id":7}\nGET .*512}\n.*'user 512', total: 45/,
  'log-engine/main.js': /^\[ { id: 2, body: 'sell bike' }, { id: 3, body: 'call home' } \]/,
  'functions-and-variables.js': /hello-world.*\n.*write_an_engine/,
  'eviction-policy.js': /Read 7000000 bytes .* was consulted/,
  'replica.js': /cents: 275.*\ntea went from 250 to 275/,
  'awilix.js': /2 currencies\n.*euros: 25/,
};

test.each(Object.entries(PRINTS))('the example %s runs', async (name, printed) => {
  const { stdout, stderr } = await promisify(execFile)(process.execPath, [name], {
    cwd: new URL('../examples', import.meta.url),
  });
  expect(stderr).toBe('');
  expect(stdout).toMatch(printed);
});

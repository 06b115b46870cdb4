// Whatever a scenario does on a source, a replica must end up with. SCENARIOS names another folder, to be played whole.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { parseScenarios } from '../../src/scenarios/scenario-file.ts';
import { Stage } from '../../src/scenarios/stage.ts';
import { expectSame, follow, rowsOf, start } from './fixture.ts';

const { SCENARIOS } = process.env;
const folder = SCENARIOS ?? join(import.meta.dirname, '../../../../test/scenarios');
const FORMATS = ['ROW', 'MIXED'];
/** By default, one in so many is played. */
const STRIDE = SCENARIOS ? 1 : 47;

const scenarios = readdirSync(folder, { recursive: true, encoding: 'utf8' })
  .filter((name) => name.endsWith('.scenario') && !name.includes('random-'))
  .sort()
  .flatMap((name) => parseScenarios(readFileSync(join(folder, name), 'utf8'), name))
  .filter(({ steps }) => !steps.some(({ sql }) => /sql_log_bin|binlog_format|\bset\s+(@@)?global/i.test(sql)));

describe.each(FORMATS)('in the format %s', (format) => {
  const chosen = scenarios.filter((_, i) => (i + FORMATS.indexOf(format)) % STRIDE === 0);
  for (const [i, { title, place, steps }] of chosen.entries()) {
    const engine = title.includes('[any engine]') ? ['InnoDB', 'MyISAM', 'MEMORY'][i % 3] : 'InnoDB';
    test(`${place} ${title} ${engine}`, async () => {
      const variables = { binlog_format: format, default_storage_engine: engine };
      const source = await start(variables, { sliceMilliseconds: Infinity });
      const stage = new Stage(source.server);
      await stage.prepare();
      for (const step of steps) {
        const { lines } = await stage.play(step);
        if (step.expected.length > 0) expect(lines, step.place).toEqual(step.expected);
      }
      const others = await rowsOf(source, 'select id from information_schema.processlist where id != connection_id()');
      for (const [id] of others) await source.query('kill ?', [id]);

      const replica = await start({ ...variables, server_id: 2 });
      await follow(replica, (await source.listen({ port: 0 })).port);
      await expectSame(replica, source);
    });
  }
});

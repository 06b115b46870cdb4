import { readdirSync, readFileSync } from 'node:fs';
import { innodb } from '@handlerton/innodb';
import { memory } from '@handlerton/memory';
import { myisam } from '@handlerton/myisam';
import { parseScenarios, playScenario } from '@handlerton/sql/scenarios';
import { describe, expect, test } from 'vitest';

const ENGINES = ['InnoDB', 'MyISAM', 'MEMORY'];
const folder = new URL('scenarios/', import.meta.url);
const files = readdirSync(folder, { recursive: true, encoding: 'utf8' }).filter((name) => name.endsWith('.scenario'));
const plugins = [innodb(), myisam(), memory()];

describe.each(files.sort())('%s', (file) => {
  for (const scenario of parseScenarios(readFileSync(new URL(file, folder), 'utf8'), `test/scenarios/${file}`)) {
    for (const engine of scenario.title.includes('[any engine]') ? ENGINES : ['InnoDB']) {
      test(scenario.title.replace('[any engine]', `[${engine}]`), async () => {
        const results = await playScenario(scenario, { plugins, engine });
        expect(results).toHaveLength(scenario.steps.length);
        for (const { step, lines, error } of results.filter((result) => !result.asExpected)) {
          expect(lines, `${step.place}\n${step.who}> ${step.sql}\n${error?.message ?? ''}`).toEqual(step.expected);
        }
      });
    }
  }
});

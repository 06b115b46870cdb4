/** Runs the examples of the pages on transactions and on comparing engines. */
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { innodb } from '@handlerton/innodb';
import { parseScenarios, playScenario } from '@handlerton/sql/scenarios';
import { expect, test } from 'vitest';

function examplesOf(page, language) {
  const text = readFileSync(new URL(`../../docs/${page}`, import.meta.url), 'utf8');
  return [...text.matchAll(new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\``, 'gms'))].map(([, code]) => code);
}

const scenarios = examplesOf('transactions.md', 'scenario').flatMap((text) => parseScenarios(text, 'transactions.md'));

test('the page has its scenarios', () => expect(scenarios.length).toBeGreaterThan(5));

test.each(scenarios)('$title', async (scenario) => {
  const results = await playScenario(scenario, { plugins: [innodb()] });
  expect(results.filter((result) => !result.asExpected)).toEqual([]);
});

test.each(['transactions.md', 'comparing-engines.md'])('the program in %s prints what its comment says', (page) => {
  const [input] = examplesOf(page, 'js');
  const cwd = new URL('../../packages/handlerton', import.meta.url);
  const printed = execFileSync(process.execPath, ['--input-type=module'], { input, cwd, encoding: 'utf8' });
  expect(printed).toBe(input.split('// ').at(-1));
});

import { parseScenarios, playScenario } from '@handlerton/sql/scenarios';
import { expect, test } from 'vitest';
import { recordingEngine } from './fixture.ts';

const plugins = [{ name: 'plain', start: () => ({ engines: [recordingEngine('Plain')] }) }];

test('a step may go on over several lines, whatever ends them', () => {
  const [{ title, steps }] = parseScenarios(
    '\uFEFF# Note\r\n== Title\r\nA> select\r\n    1\r\n  = [1]\r\n  = 1\r\n',
    'f',
  );
  expect(title).toBe('Title');
  expect(steps).toEqual([{ who: 'A', sql: 'select\n    1', expected: ['[1]', '1'], place: 'f:3' }]);
});

test('a stray line is refused with its place', () => {
  expect(() => parseScenarios('A> select 1', 'f')).toThrow('f:1');
  expect(() => parseScenarios('== Title\n  = ok', 'f')).toThrow('f:2');
  expect(() => parseScenarios('== Title\nselect 1', 'f')).toThrow('f:2');
});

test('the player reports each result, and whether it was the one written down', async () => {
  const text = [
    '== Title',
    "A> select '' as a, null as b, x'ff00' as c, 'a|b' as d",
    "A> select get_lock('l', 0) as l",
    '  = [l]',
    '  = 0',
    "B> do get_lock('l', 100)",
    'B> do 1',
    'A> selec',
    'A> commit release',
  ].join('\n');
  const results = await playScenario(parseScenarios(text, 'f')[0], { plugins });
  expect(results.map(({ lines, asExpected }) => [asExpected, ...lines])).toEqual([
    [true, '[a | b | c | d]', '"" | NULL | 0xff00 | "a|b"'],
    [false, '[l]', '1'],
    [false, 'waits'],
    [false, 'B is still waiting'],
    [false, 'error 1064'],
    [true, 'ok', 'B resumes: ok'],
  ]);
});

// A case is { name, unit, peerName?, lowerIsBetter?, ours, peer }. Each side is a function that runs once and gives
// { value, answer? }. The answers of the two sides must be equal.
import { isDeepStrictEqual } from 'node:util';

const LONGEST_SHOWN_ANSWER = 500;

export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export function printHeading() {
  console.log('Above 1, the ratio is in favour of Handlerton.\n');
  printLine('', 'Handlerton', 'peer', '', 'ratio', '');
}

export async function compare({ name, unit, peerName = 'MariaDB', lowerIsBetter, ...sides }, rounds) {
  const values = { ours: [], peer: [] };
  for (let round = 0; round < rounds; round++) {
    const answers = [];
    for (const side of round % 2 === 0 ? ['ours', 'peer'] : ['peer', 'ours']) {
      const { value, answer } = await sides[side]();
      values[side].push(value);
      answers.push(answer);
    }
    checkAgreement(name, answers);
  }
  const ratios = values.ours.map((ours, i) => (lowerIsBetter ? values.peer[i] / ours : ours / values.peer[i]));
  printLine(name, figure(median(values.ours)), figure(median(values.peer)), unit, median(ratios).toFixed(2), peerName);
}

export function checkAgreement(name, [first, second]) {
  if (!isDeepStrictEqual(first, second)) {
    const [a, b] = [first, second].map((answer) => JSON.stringify(answer).slice(0, LONGEST_SHOWN_ANSWER));
    throw new Error(`${name}: the answers differ:\n${a}\n${b}`);
  }
}

function figure(value) {
  return value.toLocaleString('en', { maximumSignificantDigits: 3 });
}

function printLine(name, ours, peer, unit, ratio, peerName) {
  const cells = [name.padEnd(44), ours.padStart(10), peer.padStart(9), unit.padEnd(4), ratio.padStart(6), peerName];
  console.log(cells.join('  ').trimEnd());
}

/** The median milliseconds of some queries, and their answers. */
export async function timeQueries(server, queries) {
  const [times, answer] = [[], []];
  for (const sql of queries) {
    const started = performance.now();
    answer.push(await server.rows(sql));
    times.push(performance.now() - started);
  }
  return { value: median(times), answer };
}

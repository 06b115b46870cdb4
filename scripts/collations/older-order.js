// Turns primary weights back into those of an older version of the Unicode Collation Algorithm, by rules such as:
//
//   0020 < 0060 00B4    these follow the space, in this order, and come before all else that follows it
//   013F = 004C 00B7    this weighs as those do together; with none, it is ignored
//   FDFA unlisted       this has the weights that a character outside the table has
//
// The first character in allkeys.txt to have a weight owns it, and takes all its other users along when it moves.
import { fromHex } from './unicode-data.js';

const FIRST_IMPLICIT = 0x8000;

export function ownersOf(table) {
  const owners = new Map();
  for (const [codePoint, weights] of table) {
    if (weights.length === 1 && !owners.has(weights[0])) owners.set(weights[0], codePoint);
  }
  return owners;
}

export function applyRules(newer, rules) {
  const table = new Map(newer);
  const owners = ownersOf(table);
  const order = [...new Set([...table.values()].flat())].filter((weight) => weight < FIRST_IMPLICIT);
  order.sort((a, b) => a - b);
  let freshWeight = 0;

  function placeAfter(anchor, codePoint) {
    const [weight] = table.get(codePoint);
    if (owners.get(weight) === codePoint) order.splice(order.indexOf(weight), 1);
    else table.set(codePoint, [--freshWeight]);
    order.splice(order.indexOf(table.get(anchor)[0]) + 1, 0, table.get(codePoint)[0]);
    return codePoint;
  }

  for (const line of rules.split('\n').filter((text) => /^[\dA-F]/.test(text))) {
    const [first, operator, ...others] = line.split('#')[0].trim().split(/ +/);
    const [subject, objects] = [fromHex(first), others.map(fromHex)];
    if (operator === '<') objects.reduce(placeAfter, subject);
    else if (operator === '=')
      table.set(
        subject,
        objects.flatMap((codePoint) => table.get(codePoint)),
      );
    else if (operator === 'unlisted') table.delete(subject);
    else throw new Error(`Not a rule: ${line}`);
  }

  const ranks = new Map(order.map((weight, place) => [weight, place + 1]));
  return new Map(
    [...table].map(([codePoint, weights]) => [codePoint, weights.map((weight) => ranks.get(weight) ?? weight)]),
  );
}

// Packs a table of weights into the text that packages/core/src/collations/weights/packed-table.ts describes and reads.

const MORE = 0x28;
const LAST = 0x5d;

function packNumber(value) {
  return value < 32
    ? String.fromCharCode(LAST + value)
    : String.fromCharCode(MORE + (value & 31)) + packNumber(value >> 5);
}

function continues({ start, length, weights }, codePoint, next, step) {
  const expected = (weight, i) => weight + (i === weights.length - 1 ? step * length : 0);
  return codePoint === start + length && String(weights.map(expected)) === String(next);
}

function runsOf(table) {
  const runs = [];
  for (const [codePoint, weights] of [...table].sort(([a], [b]) => a - b)) {
    const run = runs.at(-1);
    const steps = !run ? [] : run.length === 1 ? [0, 1] : [run.step];
    const step = steps.find((candidate) => continues(run, codePoint, weights, candidate));
    if (step === undefined) runs.push({ start: codePoint, length: 1, step: 0, weights });
    else Object.assign(run, { length: run.length + 1, step });
  }
  return runs;
}

export function pack(table) {
  const numbers = [];
  const latest = [];
  let end = 0;
  for (const { start, length, step, weights } of runsOf(table)) {
    numbers.push(length * 8 + (start > end ? 4 : 0) + (weights.length === 1 ? 0 : 2) + step);
    if (start > end) numbers.push(start - end);
    if (weights.length !== 1) numbers.push(weights.length);
    weights.forEach((weight, i) => {
      const distance = weight - (latest[i] ?? 0);
      numbers.push(distance < 0 ? -2 * distance - 1 : 2 * distance);
      latest[i] = weight + (i === weights.length - 1 ? step * (length - 1) : 0);
    });
    end = start + length;
  }
  return numbers.map(packNumber).join('');
}

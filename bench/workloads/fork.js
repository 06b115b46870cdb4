// `db.fork()` of a database that holds Chinook, against loading it anew, and what 500 closed forks leave behind.
import { createHook } from 'node:async_hooks';
import { existsSync, readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { open } from 'handlerton';
import { median } from '../harness/comparison.js';

const SCRIPT = process.env.CHINOOK ?? new URL('../../../shared/data/chinook.sql', import.meta.url);
const FORKS = 500;
const TIMED_FORKS = 21;
const TOTAL = 'select count(*) as tracks, sum(Milliseconds) as length from Chinook.Track';

export const tools = [];

export async function* cases({ scale }) {
  if (!existsSync(SCRIPT)) return console.log("fork: skipped. Set CHINOOK to the path of Chinook's script for MySQL");
  const script = readFileSync(SCRIPT, 'utf8');
  const load = async () => {
    const db = await open();
    await db.exec(script);
    return db;
  };
  const db = await load();
  try {
    yield {
      name: 'fork of Chinook',
      unit: 'ms',
      peerName: 'loading it',
      lowerIsBetter: true,
      ours: () => timed(() => db.fork(), TIMED_FORKS),
      peer: () => timed(load, 1),
    };
    await reportLeftovers(db, Math.ceil(FORKS * scale));
  } finally {
    await db.close();
  }
}

async function timed(make, times) {
  const durations = [];
  let answer;
  while (durations.length < times) {
    const started = performance.now();
    const db = await make();
    durations.push(performance.now() - started);
    answer = (await db.query(TOTAL)).rows;
    await db.close();
  }
  return { value: median(durations), answer };
}

async function reportLeftovers(db, count) {
  setFlagsFromString('--expose-gc');
  const collect = runInNewContext('gc');
  const timers = new Set();
  const useForks = async (forks) => {
    for (let turn = 0; turn < forks; turn++) {
      const fork = await db.fork();
      await fork.query("update Chinook.Track set Name = 'changed' where TrackId = ?", [turn + 1]);
      await fork.close();
    }
    for (let pass = 0; pass < 3; pass++) await sleep(20).then(() => collect());
    const { heapUsed, arrayBuffers } = process.memoryUsage();
    return ((heapUsed + arrayBuffers) / 2 ** 20).toFixed(1);
  };
  // The first forks have the JIT compile its code, which stays.
  const before = await useForks(count);
  // Unlike `getActiveResourcesInfo`, a hook also sees timers that are unref'd.
  const hook = createHook({
    init: (id, type) => void (type === 'Timeout' && timers.add(id)),
    destroy: (id) => void timers.delete(id),
  }).enable();
  const after = await useForks(count);
  await new Promise(setImmediate);
  hook.disable();
  console.log(
    `${count} forks, each changed and closed: ${before} MB before, ${after} MB after, ${timers.size} timers left`,
  );
}

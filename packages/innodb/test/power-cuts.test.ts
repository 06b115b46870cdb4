import { expect, it } from 'vitest';
import { survivePowerCuts } from './support/power-cuts.ts';

const CUTS_FOR_EACH_SEED = 25;
const SEEDS = Math.ceil(Number(process.env.INNODB_CUTS ?? 200) / CUTS_FOR_EACH_SEED);
const FIRST_SEED = Number(process.env.INNODB_FIRST_SEED ?? 0);

const totals = {};

it.each(Array.from({ length: SEEDS }, (_, seed) => FIRST_SEED + seed))(
  'loses nothing in 25 power cuts (seed %i)',
  async (seed) => {
    for (const [name, count] of Object.entries(await survivePowerCuts({ seed, cuts: CUTS_FOR_EACH_SEED }))) {
      totals[name] = (totals[name] ?? 0) + count;
    }
  },
);

it.each([
  'cuts in recovery',
  'torn pages restored',
  'recreate',
  'rename',
  'reindex',
  'reindexOnline',
  'addColumn',
  'the system tablespace',
  'compression',
  'encryption',
  'compression and encryption',
  'rotateKey',
  'a spatial index',
  'a full-text index',
  'Innodb_ibuf_merged',
  'Innodb_adaptive_hash_hash_searches',
  'Innodb_buffer_pool_pages_evicted',
])('has met with %s', (name) => expect(totals[name]).toBeGreaterThan(0));

it.each([
  ['with doublewrite off', { innodb_doublewrite: false }, /fails its checksum/],
  ["without the commit's fsync", { innodb_flush_log_at_trx_commit: 2 }, /which are not the \d+ committed/],
])('finds damage %s', async (_, variables, damage) => {
  const run = async () => {
    for (let seed = 0; seed < 20; seed++) await survivePowerCuts({ seed, cuts: CUTS_FOR_EACH_SEED, variables });
  };
  await expect(run()).rejects.toThrow(damage);
});

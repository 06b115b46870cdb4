import { expect, it } from 'vitest';
import { survivePowerCuts } from './support/power-cuts.ts';

const CUTS_FOR_EACH_SEED = 100;
const SEEDS = Math.ceil(Number(process.env.INNODB_CUTS ?? 300) / CUTS_FOR_EACH_SEED);
const FIRST_SEED = Number(process.env.INNODB_FIRST_SEED ?? 0);

const totals = {};

it.each(Array.from({ length: SEEDS }, (_, seed) => FIRST_SEED + seed))(
  'loses nothing in a hundred power cuts (seed %i)',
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
  'Innodb_ibuf_merged',
  'Innodb_adaptive_hash_hash_searches',
  'Innodb_buffer_pool_pages_evicted',
])('has met with %s', (name) => expect(totals[name]).toBeGreaterThan(0));

it('finds a torn page with doublewrite off', async () => {
  const run = survivePowerCuts({ seed: 0, cuts: 200, variables: { innodb_doublewrite: false } });
  await expect(run).rejects.toThrow(/fails its checksum/);
});

it("finds lost commits without the commit's fsync", async () => {
  const run = survivePowerCuts({ seed: 0, cuts: 200, variables: { innodb_flush_log_at_trx_commit: 2 } });
  await expect(run).rejects.toThrow(/which are not the \d+ committed/);
});

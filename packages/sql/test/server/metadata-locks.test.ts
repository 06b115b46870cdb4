import { WaitGraph } from '@handlerton/core/internal';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { HeldLocks } from '../../src/transactions/metadata/held-locks.ts';
import { tableKey } from '../../src/transactions/metadata/lock-key.ts';
import {
  EXCLUSIVE,
  SHARED_NO_READ_WRITE,
  SHARED_READ,
  SHARED_READ_ONLY,
  SHARED_WRITE,
} from '../../src/transactions/metadata/lock-modes.ts';
import { Claim, MetadataLocks } from '../../src/transactions/metadata/metadata-locks.ts';

const MODES = [SHARED_READ, SHARED_WRITE, SHARED_READ_ONLY, SHARED_NO_READ_WRITE, EXCLUSIVE];
const COMPATIBLE = [
  'SHARED_READ SHARED_READ',
  'SHARED_READ SHARED_READ_ONLY',
  'SHARED_READ SHARED_WRITE',
  'SHARED_READ_ONLY SHARED_READ_ONLY',
  'SHARED_WRITE SHARED_WRITE',
];

const step = fc.record({
  who: fc.nat(3),
  action: fc.constantFrom('lock', 'lock', 'lock', 'release', 'kill'),
  name: fc.constantFrom('a', 'b'),
  mode: fc.constantFrom(...MODES),
});

function newOwners() {
  const [graph, locks] = [new WaitGraph(), new MetadataLocks()];
  const owners = [0, 1, 2, 3].map((id) => {
    const session = { id, variable: () => 60, wait: (request) => graph.wait(session, request) };
    return new HeldLocks(session, locks);
  });
  return { graph, locks, owners };
}

function expectNoConflicts(owners) {
  const held = owners.flatMap((owner) => owner.transaction.claims.map(({ key, mode }) => ({ owner, key, mode })));
  const pairs = held.flatMap((a) =>
    held
      .filter((b) => a.owner !== b.owner && a.key.id === b.key.id)
      .map((b) => [a.mode.name, b.mode.name].sort().join(' ')),
  );
  expect(pairs.filter((pair) => !COMPATIBLE.includes(pair))).toEqual([]);
}

test('conflicting locks are never held together, and every wait ends when the others let go', () => {
  fc.assert(
    fc.property(fc.array(step, { maxLength: 40, size: 'max' }), (steps) => {
      const { graph, locks, owners } = newOwners();
      for (const { who, action, name, mode } of steps) {
        const owner = owners[who];
        const claim = new Claim(tableKey({ database: 'd', name }), mode);
        if (action === 'kill') graph.interrupt(owner.session, new Error('killed'));
        else if (owner.pending) continue;
        else if (action === 'release') owner.releaseAll(owner.transaction);
        else owner.acquire(claim, owner.transaction)?.catch(() => {});
        expectNoConflicts(owners);
      }
      for (const _ of owners) for (const owner of owners) if (!owner.pending) owner.releaseAll(owner.transaction);
      expect(owners.filter((owner) => owner.pending || graph.waitOf(owner.session))).toEqual([]);
      for (const name of ['a', 'b']) expect(locks.find(tableKey({ database: 'd', name }))?.heldModes ?? 0).toBe(0);
    }),
    { seed: 20, numRuns: 500 },
  );
});

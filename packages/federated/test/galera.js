// Holds the built engine against a real cluster: the conformance suite, random statements, and a conflict at commit.
import assert from 'node:assert';
import { checkEngine } from '@handlerton/core/testing';
import { federated } from '@handlerton/federated';
import { open } from 'handlerton';
import { startCluster } from '../../../examples/galera/cluster.js';
import { withRemoteTables } from './conformance.js';
import { compareWithLocal } from './differential.js';

const { nodes, stop } = await startCluster(2);
const far = { hosts: nodes.map(({ host }) => host), user: 'root', database: 'test' };
const query = (sql) => nodes[0].query(`use test; ${sql}`);
await nodes[0].query('create database test');

const plugin = withRemoteTables(far, query, { utf8mb4_0900_ai_ci: 'utf8mb4_uca1400_nopad_ai_ci' });
const { passed } = await checkEngine(plugin, { steps: 200 });
console.log(`FEDERATED passes ${passed.length} conformance cases on Galera`);

const db = await open({ plugins: [federated({ servers: { far } })] });
await compareWithLocal(db, query, { seed: Number(process.env.SEED ?? 1), steps: 500 });
console.log('Random statements give what they give on a local table');

await query('create table t (id int primary key, n int); insert into t values (1, 0)');
await db.exec(`create table t (id int primary key, n int) engine = FEDERATED connection = 'far'; create table log (n int);
  begin; update t set n = 1; insert into log values (1)`);
await nodes[1].query('set wsrep_sync_wait = 1; update test.t set n = 2');
await assert.rejects(db.query('commit'), { errno: 1213 });
assert.deepEqual((await db.query('select n, (select count(*) from log) as logged from t')).rows, [{ n: 2, logged: 0 }]);
console.log("A commit that conflicts with another node's is rolled back, here too");
await db.close();
stop();

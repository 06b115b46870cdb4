// Loading sysbench's table with long INSERTs, and then building its secondary index.
import { onBoth } from '../harness/servers.js';
import { prepare, SYSBENCH_TOOLS } from '../harness/sysbench.js';

export const tools = SYSBENCH_TOOLS;

export async function* cases({ servers, scale }) {
  const sides = onBoth(await servers.both(), (server) => prepare(server, scale));
  yield { name: 'sysbench prepare', unit: 's', lowerIsBetter: true, ...sides };
}

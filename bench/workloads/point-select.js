// One row by its primary key, over TCP: the cost of the protocol and of a statement's shortest way.
import { SYSBENCH_TOOLS, sysbenchCases } from '../harness/sysbench.js';

const VARIANTS = [1, 8].flatMap((threads) => [false, true].map((prepared) => ({ threads, prepared })));

export const tools = SYSBENCH_TOOLS;
export const cases = (settings) => sysbenchCases('oltp_point_select', VARIANTS, settings);

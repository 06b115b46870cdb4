// The reads of oltp_read_only with two updates, a delete and an insert, and a durable commit.
import { SYSBENCH_TOOLS, sysbenchCases } from '../harness/sysbench.js';

const VARIANTS = [1, 8].map((threads) => ({ threads, prepared: true }));

export const tools = SYSBENCH_TOOLS;
export const cases = (settings) => sysbenchCases('oltp_read_write', VARIANTS, settings);

// Transactions of ten point selects and four ranges of 100 rows, which are read, summed, sorted and made distinct.
import { SYSBENCH_TOOLS, sysbenchCases } from '../harness/sysbench.js';

const VARIANTS = [false, true].map((prepared) => ({ threads: 8, prepared }));

export const tools = SYSBENCH_TOOLS;
export const cases = (settings) => sysbenchCases('oltp_read_only', VARIANTS, settings);

/** Run through npx, so that a machine needs only Node and npm. */
export const PNPM = 'pnpm@10.34.9';

// Installs the workspace with pnpm, on a machine that has only Node and npm.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { PNPM } from './pnpm.js';

const root = new URL('..', import.meta.url);
const wanted = new URL('pnpm-lock.yaml', root);
const installed = new URL('node_modules/.pnpm/lock.yaml', root);

if (!existsSync(installed) || !readFileSync(installed).equals(readFileSync(wanted))) {
  const { status } = spawnSync(`npx --yes ${PNPM} install --frozen-lockfile`, {
    cwd: root,
    stdio: 'inherit',
    shell: true,
  });
  process.exitCode = status ?? 1;
}

// Packs the built packages, and installs the tarballs as a user would.
import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { PNPM } from '../pnpm.js';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

/** Each package's folder and manifest. */
export function packages() {
  return readdirSync(join(ROOT, 'packages')).map((name) => {
    const folder = join(ROOT, 'packages', name);
    return { folder, manifest: JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8')) };
  });
}

/** Gives what the program printed. On Windows, npm and npx are scripts that need a shell. */
export function run(program, args, cwd) {
  const shell = process.platform === 'win32' && program !== process.execPath;
  return execFileSync(program, args, { cwd, shell, encoding: 'utf8', stdio: 'pipe' });
}

/** Gives the path of each tarball, by the name of its package. */
export function pack(destination) {
  run('npx', ['--yes', PNPM, '--recursive', 'pack', '--pack-destination', destination], ROOT);
  const pathOf = ({ name, version }) => join(destination, `${name.replace('@', '').replace('/', '-')}-${version}.tgz`);
  return Object.fromEntries(packages().map(({ manifest }) => [manifest.name, pathOf(manifest)]));
}

/** Makes a project in a new folder, and installs into it. */
export function install(folder, specifiers) {
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, 'package.json'), '{ "private": true, "type": "module" }\n');
  const flags = ['--prefix=.', '--global=false', '--prefer-offline', '--no-audit', '--no-fund', '--no-package-lock'];
  run('npm', ['install', ...flags, ...specifiers], folder);
}

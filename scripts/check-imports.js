// Checks the import rules of docs/architecture.md: package boundaries, one-way layers, no cycles, `node:` in adapters.
import { readdirSync, readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { pathToFileURL } from 'node:url';
import { parseSync } from 'oxc-parser';
import { LAYERS } from './layers.js';

/** `files` maps paths such as `sql/src/parser/lexer.ts` to their text, and `manifests` packages to their package.json. */
export function importFaults(files, manifests, layers) {
  const imports = new Map([...files].map(([path, text]) => [path, specifiersIn(path, text)]));
  const faults = [...imports].flatMap(([path, specifiers]) =>
    specifiers.flatMap((specifier) => {
      const fault = faultOf(path, specifier, manifests, layers);
      return fault ? `${path} imports ${specifier}: ${fault}` : [];
    }),
  );
  return [...faults, ...cycles(imports).map((cycle) => `cycle: ${cycle.join(' → ')}`)];
}

function specifiersIn(path, text) {
  const { staticImports, staticExports, dynamicImports } = parseSync(path, text).module;
  const reexports = staticExports.flatMap(({ entries }) => entries.flatMap(({ moduleRequest }) => moduleRequest ?? []));
  const dynamic = dynamicImports.map(
    ({ moduleRequest: { start, end } }) => /^'(.*)'$/.exec(text.slice(start, end))?.[1],
  );
  const fixed = [...staticImports.map(({ moduleRequest }) => moduleRequest), ...reexports].map(({ value }) => value);
  return [...new Set([...fixed, ...dynamic.filter(Boolean)])];
}

const resolved = (path, specifier) => posix.join(posix.dirname(path), specifier);

function faultOf(path, specifier, manifests, layers) {
  const [name] = path.split('/');
  if (specifier.startsWith('node:')) {
    const isAdapter = /\/adapters\/|\.node\.ts$|^handlerton\/src\/command/.test(path);
    return isAdapter ? undefined : 'only adapters may use Node';
  }
  if (specifier === '@handlerton/core/internal' && name !== 'sql') return 'an engine has only what a third party has';
  if (!specifier.startsWith('.')) {
    const { dependencies, peerDependencies, devDependencies } = manifests[name];
    const [wanted] = /^(@[^/]+\/)?[^/]+/.exec(specifier);
    return wanted in { ...dependencies, ...peerDependencies, ...devDependencies }
      ? undefined
      : 'it is not a dependency';
  }
  const target = resolved(path, specifier);
  if (!target.startsWith(`${name}/src/`)) return 'that is outside the package';
  const order = layers[name];
  if (!order) return undefined;
  const [from, to] = [path, target].map((file) => file.split('/')[2].replace(/\.ts$/, ''));
  const unlisted = [from, to].find((layer) => !order.includes(layer));
  if (unlisted) return `${unlisted} is not in scripts/layers.js`;
  return order.indexOf(to) > order.indexOf(from) ? `${to} is above ${from}` : undefined;
}

function cycles(imports) {
  const [found, finished, trail] = [[], new Set(), []];
  const visit = (path) => {
    if (trail.includes(path)) found.push([...trail.slice(trail.indexOf(path)), path]);
    if (finished.has(path) || trail.includes(path)) return;
    trail.push(path);
    for (const specifier of imports.get(path) ?? []) if (specifier.startsWith('.')) visit(resolved(path, specifier));
    finished.add(trail.pop());
  };
  for (const path of imports.keys()) visit(path);
  return found;
}

function main() {
  const [files, manifests] = [new Map(), {}];
  for (const name of readdirSync('packages')) {
    manifests[name] = JSON.parse(readFileSync(join('packages', name, 'package.json'), 'utf8'));
    for (const file of readdirSync(join('packages', name, 'src'), { recursive: true })) {
      const path = `${name}/src/${file.replaceAll('\\', '/')}`;
      if (file.endsWith('.ts')) files.set(path, readFileSync(join('packages', path), 'utf8'));
    }
  }
  const faults = importFaults(files, manifests, LAYERS);
  console.log([...faults, `${files.size} files, ${faults.length} faults in their imports`].join('\n'));
  process.exitCode = faults.length > 0 ? 1 : 0;
}

if (import.meta.url === pathToFileURL(process.argv[1]).href) main();

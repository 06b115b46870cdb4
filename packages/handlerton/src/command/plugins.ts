import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Plugin } from '@handlerton/core';

/** Loads a file, or a package as the working directory sees it. Its default export is a plugin, or makes one. */
export async function loadPlugin(specifier: string): Promise<Plugin> {
  try {
    const { default: exported } = await import(locate(specifier));
    const plugin = typeof exported === 'function' ? await exported() : exported;
    if (typeof plugin?.name !== 'string') throw new Error('its default export is not a plugin');
    return plugin;
  } catch (error) {
    const reason = error instanceof Error ? error.message : String(error);
    throw new Error(`Cannot load the plugin '${specifier}': ${reason}`, { cause: error });
  }
}

function locate(specifier: string): string {
  if (existsSync(specifier) && /[./\\]/.test(specifier)) return pathToFileURL(specifier).href;
  if (/^[./]/.test(specifier)) throw new Error('there is no such file');
  try {
    return pathToFileURL(createRequire(resolve('package.json')).resolve(specifier)).href;
  } catch {
    // A package that can only be imported is not found by `require`, but may be beside this one.
    return specifier;
  }
}

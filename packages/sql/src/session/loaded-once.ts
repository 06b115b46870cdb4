import type { Awaitable } from '@handlerton/core';

/** A module that is left out of start-up. Only the calls before it has arrived have to wait. */
export function loadedOnce<Module extends object>(load: () => Promise<Module>): () => Awaitable<Module> {
  let loaded: Module | undefined;
  const keep = (module: Module): Module => {
    loaded = module;
    return module;
  };
  return () => loaded ?? load().then(keep);
}

import type { Plugin } from '@handlerton/core';
import { federated } from './handler/plugin.ts';

export { type FederatedOptions, federated } from './handler/plugin.ts';
export type { RemoteServer } from './remote/address.ts';

/** For `--plugin=@handlerton/federated`. */
const plugin: Plugin = federated();
export default plugin;

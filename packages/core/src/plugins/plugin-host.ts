import type { VariableDefinition } from '../contract/variables.ts';
import { notAPlugin, pluginFailed, pluginGivenTwice, startIsMissing } from '../errors/plugin-errors.ts';
import type { SqlError } from '../errors/sql-error.ts';
import { checkedParts } from './checked-plugin.ts';
import type { Keyring } from './keyring.ts';
import { KEYRING } from './keyring.ts';
import type { Plugin, PluginParts, StartedPlugin } from './plugin.ts';
import { JSON_FORMAT, type Provider } from './services.ts';

/**
 * The composition root of one database: it supplies the plugins' services, and starts and stops the plugins in order.
 *
 * @example
 * const host = new PluginHost([memory()], [{ token: VFS, create: () => vfs }]);
 * const engines = (await host.start()).flatMap((started) => started.engines ?? []);
 * await host.stop();
 */
export class PluginHost {
  /** The variables that the plugins declare. They need their values before `start`. */
  readonly variables: readonly VariableDefinition[];
  /** The keyring that a plugin provides, once they have started. */
  keyring: Keyring | undefined;
  readonly #running: { readonly name: string; readonly started: PluginParts }[] = [];

  /** @param providers The host's own services, which a plugin may replace. */
  constructor(
    private readonly plugins: readonly Plugin[],
    private readonly providers: readonly Provider[],
  ) {
    checkPlugins(plugins);
    this.variables = plugins.flatMap((plugin) => plugin.variables ?? []);
  }

  /** One result for each plugin, in their order. If one fails, those before it are stopped again. */
  async start(): Promise<StartedPlugin[]> {
    // Loaded here, so that an engine which imports other parts does not load inversify.
    const { ServiceContainer } = await import('./service-container.ts');
    const services = new ServiceContainer([
      { token: KEYRING, create: () => undefined },
      ...this.providers,
      ...this.plugins.flatMap(({ provides }) => provides ?? []),
    ]);
    const checked: StartedPlugin[] = [];
    for (const plugin of this.plugins) {
      try {
        const started = (await plugin.start?.(services)) ?? {};
        this.#running.push({ name: plugin.name, started });
        checked.push(checkedParts(started, plugin.name, (text) => services.get(JSON_FORMAT).parse(text)));
      } catch (error) {
        await this.#stopAll();
        throw pluginFailed(plugin.name, 'start', error);
      }
    }
    this.keyring = services.get(KEYRING);
    return checked;
  }

  /** Stops every plugin, the last first, even if some fail. Then it throws the first failure. */
  async stop(): Promise<void> {
    const [failure] = await this.#stopAll();
    if (failure) throw failure;
  }

  async #stopAll(): Promise<SqlError[]> {
    const failures: SqlError[] = [];
    for (const { name, started } of this.#running.splice(0).reverse()) {
      try {
        await started.stop?.();
      } catch (error) {
        failures.push(pluginFailed(name, 'stop', error));
      }
    }
    return failures;
  }
}

function checkPlugins(plugins: readonly Plugin[]): void {
  plugins.forEach((plugin, place) => {
    if (typeof plugin !== 'object' || typeof plugin?.name !== 'string') throw notAPlugin(place, plugin);
    if ('open' in plugin || 'engines' in plugin) throw startIsMissing(plugin.name);
    if (plugins.findIndex(({ name }) => name === plugin.name) < place) throw pluginGivenTwice(plugin.name);
  });
}

import { Container } from 'inversify';
import { serviceCycle, serviceMissing } from '../errors/plugin-errors.ts';
import type { Provider, Services, Token } from './services.ts';

/** The services of one database, each made once. Of two providers of a token, the later counts. */
export class ServiceContainer implements Services {
  readonly #container = new Container({ defaultScope: 'Singleton' });
  /** The services that are being made, outermost first. */
  readonly #making: symbol[] = [];

  constructor(providers: readonly Provider[]) {
    const latest = new Map(providers.map((provider) => [provider.token.id, provider]));
    // Each service is boxed, or the container would await one that is a promise.
    for (const [id, provider] of latest) this.#container.bind(id).toDynamicValue(() => [provider.create(this)]);
  }

  get<T>({ id }: Token<T>): T {
    if (!this.#container.isBound(id)) throw serviceMissing(nameOf(id));
    if (this.#making.includes(id)) throw serviceCycle([...this.#making, id].map(nameOf));
    this.#making.push(id);
    try {
      return this.#container.get<[T]>(id)[0];
    } finally {
      this.#making.pop();
    }
  }
}

function nameOf(id: symbol): string {
  return String(id.description).replace(/^handlerton\./, '');
}

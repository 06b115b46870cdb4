/**
 * A doubly linked list whose base and nodes lie in the pages of a tablespace.
 *
 *     base:  0 length  4 first  10 last            node:  0 previous  6 next
 */
import type { Space } from '../buffer/space.ts';
import { type Address, NO_ADDRESS } from '../tablespace/file-page.ts';

const [LENGTH, FIRST, LAST] = [0, 4, 10];
const [PREVIOUS, NEXT] = [0, 6];

export class FileList {
  constructor(
    private readonly space: Space,
    private readonly base: Address,
  ) {}

  get length(): number {
    return this.space.read32(this.base + LENGTH);
  }

  get first(): Address | undefined {
    return present(this.space.read48(this.base + FIRST));
  }

  after(node: Address): Address | undefined {
    return present(this.space.read48(node + NEXT));
  }

  initialize(): void {
    this.space.write32(this.base + LENGTH, 0);
    this.space.write48(this.base + FIRST, NO_ADDRESS);
    this.space.write48(this.base + LAST, NO_ADDRESS);
  }

  append(node: Address): void {
    const { space, base } = this;
    const last = space.read48(base + LAST);
    space.write48(node + PREVIOUS, last);
    space.write48(node + NEXT, NO_ADDRESS);
    space.write48(last === NO_ADDRESS ? base + FIRST : last + NEXT, node);
    space.write48(base + LAST, node);
    space.write32(base + LENGTH, this.length + 1);
  }

  remove(node: Address): void {
    const { space, base } = this;
    const [previous, next] = [space.read48(node + PREVIOUS), space.read48(node + NEXT)];
    space.write48(previous === NO_ADDRESS ? base + FIRST : previous + NEXT, next);
    space.write48(next === NO_ADDRESS ? base + LAST : next + PREVIOUS, previous);
    space.write32(base + LENGTH, this.length - 1);
  }
}

function present(address: Address): Address | undefined {
  return address === NO_ADDRESS ? undefined : address;
}

/** A binary heap, with the least item on top. */
export class Heap<T> {
  readonly items: T[] = [];

  constructor(private readonly order: (a: T, b: T) => number) {}

  push(item: T): void {
    const { items, order } = this;
    let place = items.length;
    for (let parent = (place - 1) >> 1; place > 0 && order(item, items[parent]) < 0; parent = (place - 1) >> 1) {
      items[place] = items[parent];
      place = parent;
    }
    items[place] = item;
  }

  replaceTop(item: T): void {
    const { items, order } = this;
    let place = 0;
    for (let child = 1; child < items.length; child = 2 * place + 1) {
      if (child + 1 < items.length && order(items[child + 1], items[child]) < 0) child++;
      if (order(items[child], item) >= 0) break;
      items[place] = items[child];
      place = child;
    }
    items[place] = item;
  }

  removeTop(): void {
    const last = this.items.pop() as T;
    if (this.items.length > 0) this.replaceTop(last);
  }
}

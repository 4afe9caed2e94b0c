interface Link<Item> {
  item: Item | undefined;
  previous: Link<Item>;
  next: Link<Item>;
}

/**
 * A queue in which every step takes constant time. An array's `shift` moves all that follows, and a `Set`
 * finds its first member by stepping over all that it has deleted. Its owner sets the limit.
 */
export class Fifo<Item> {
  size = 0;
  /** Stands between the last item and the first. */
  readonly #end = {} as Link<Item>;

  constructor() {
    this.#end.previous = this.#end.next = this.#end;
  }

  get first(): Item | undefined {
    return this.#end.next.item;
  }

  /** Adds an item at the back. Returns a function that takes it out, if it is still in. */
  push(item: Item): () => void {
    return this.#insertAfter(this.#end.previous, item);
  }

  /** Like `push`, at the front. */
  unshift(item: Item): () => void {
    return this.#insertAfter(this.#end, item);
  }

  toArray(): Item[] {
    const items: Item[] = [];
    for (let link = this.#end.next; link !== this.#end; link = link.next) items.push(link.item!);
    return items;
  }

  shift(): Item | undefined {
    const { first } = this;
    this.#remove(this.#end.next);
    return first;
  }

  #insertAfter(previous: Link<Item>, item: Item): () => void {
    const link = { item, previous, next: previous.next };
    previous.next = link.next.previous = link;
    this.size++;
    return this.#remove.bind(this, link);
  }

  #remove(link: Link<Item>): void {
    if (link === this.#end || link.next === link) return;
    link.previous.next = link.next;
    link.next.previous = link.previous;
    link.previous = link.next = link;
    link.item = undefined;
    this.size--;
  }
}

interface AsyncStorage {
  run<T>(store: object, work: () => T): T;
  getStore(): object | undefined;
  disable(): void;
}

/** Node, Bun and Deno can follow a function across its awaits. Browsers cannot. */
function createStorage(): AsyncStorage | undefined {
  const { process } = globalThis as {
    process?: {
      getBuiltinModule?(id: string): { AsyncLocalStorage: new () => AsyncStorage } | undefined;
    };
  };
  const hooks = process?.getBuiltinModule?.('node:async_hooks');
  return hooks && new hooks.AsyncLocalStorage();
}

/** Knows whether the code that runs now was started by a function that is still at work. */
export class Scope {
  readonly #storage = createStorage();
  readonly #running = new Set<object>();
  #isEntering = false;

  get isInside(): boolean {
    if (!this.#running.size) return false;
    // A timer that the function set stays in its context after it has finished.
    return this.#isEntering || this.#running.has(this.#storage?.getStore() as object);
  }

  async run<T>(work: () => Promise<T>): Promise<T> {
    const id = {};
    this.#running.add(id);
    try {
      this.#isEntering = true;
      const result = this.#storage ? this.#storage.run(id, work) : work();
      this.#isEntering = false;
      return await result;
    } finally {
      this.#running.delete(id);
      try {
        // While a storage is enabled, every promise in the process is slower on Node 20 and 22.
        if (!this.#running.size) this.#storage?.disable();
      } catch {
        // workerd has the method, but it throws.
      }
    }
  }
}

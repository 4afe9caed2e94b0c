interface AsyncStorage {
  run<T>(store: readonly object[], work: () => T): T;
  getStore(): readonly object[] | undefined;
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

// On Node 20 and 22 each enabled storage slows every promise in the process. So all scopes share
// one, which holds the runs that the code is inside of, and is enabled only while there are any.
let storage: AsyncStorage | undefined;
const allRuns = /* @__PURE__ */ new Set<object>();

/** Whether this runtime can follow a function across its awaits, as a server's can. */
export const followsAwaits = (): boolean => !!(storage ??= createStorage());

/** Knows whether the code that runs now was started by a function that is still at work. */
export class Scope {
  readonly #running = new Set<object>();

  get isInside(): boolean {
    if (!this.#running.size) return false;
    // A timer that the function set stays in its context after it has finished.
    return !!storage?.getStore()?.some((run) => this.#running.has(run));
  }

  /** Runs `start`. Code that it sets off counts as inside the scope until its `outcome` has settled. */
  run<Work extends { outcome: Promise<unknown> }>(start: () => Work): Work {
    const run = {};
    this.#running.add(run);
    allRuns.add(run);
    const work = followsAwaits()
      ? storage!.run(
          [...(storage!.getStore() ?? []).filter((outer) => allRuns.has(outer)), run],
          start,
        )
      : start();
    const leave = (): void => this.#leave(run);
    work.outcome.then(leave, leave);
    return work;
  }

  #leave(run: object): void {
    this.#running.delete(run);
    allRuns.delete(run);
    try {
      if (!allRuns.size) storage?.disable();
    } catch {
      // workerd has the method, but it throws.
    }
  }
}

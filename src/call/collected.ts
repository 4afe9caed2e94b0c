/**
 * Runs a clean-up after its target has been garbage-collected, on runtimes that tell. If the clean-up
 * can reach the target, neither is ever collected.
 */
export const whenCollected: FinalizationRegistry<() => void> | undefined =
  globalThis.FinalizationRegistry && new FinalizationRegistry((cleanup) => cleanup());

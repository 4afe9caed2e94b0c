/**
 * Calls an observer, whose failure must not change the call or the state that it observes. What it
 * throws goes to the console, so that the bug is not hidden either.
 */
export function observe<Event>(
  observer: ((event: Event) => unknown) | undefined,
  event: Event,
): void {
  const report = (error: unknown): void => console.error(error);
  try {
    const result = observer?.(event) as Partial<Promise<unknown>> | undefined;
    void result?.catch?.(report);
  } catch (error) {
    report(error);
  }
}

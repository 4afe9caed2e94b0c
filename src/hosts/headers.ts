/** A response's header. In a universal `load`, SvelteKit's `get` throws for one that the page will not get to see. */
export function headerOf({ headers }: Pick<Response, 'headers'>, name: string): string | null {
  try {
    return headers.get(name);
  } catch {
    return new Headers(headers).get(name);
  }
}

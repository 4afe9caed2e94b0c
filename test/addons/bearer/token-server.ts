import { serve } from '../../support/server.js';

/** Echoes the body to a request with a token that is valid, and answers 401 to any other. */
export const accepting = (...valid: string[]) =>
  serve(({ headers, body }, response) => {
    const isValid = valid.some((token) => headers.authorization === `Bearer ${token}`);
    response.writeHead(isValid ? 200 : 401).end(body);
  });

export const tokensSeen = ({ requests }) =>
  requests.map(({ headers }) => headers.authorization?.replace('Bearer ', ''));

/** Options for `bearer` with a store of their own, in which `refresh` puts what it gives. */
export function storing(refresh, stored = 'old') {
  return { token: () => stored, refresh: async (state) => (stored = await refresh(state)) };
}

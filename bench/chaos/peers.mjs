// Each peer has its own retry, set to cover as much as it can. What Hawser's addons add and a line of
// user code can supply is supplied: a key for each write, and a timeout that includes the body.
import { randomUUID } from 'node:crypto';
import { LASTING_TOKEN } from './answers.mjs';

const headersFor = ({ user, body }) => ({
  authorization: `Bearer ${LASTING_TOKEN}`,
  'x-user': user,
  ...(body && { 'idempotency-key': randomUUID() }),
});

const methodFor = ({ body }) => (body ? 'POST' : 'GET');

const fetchWithin = (ms) => (input, init) =>
  fetch(input, { ...init, signal: AbortSignal.timeout(ms) });

export const peers = {
  async ky(origin, { retries, backoff, attemptTimeout }) {
    const { default: ky } = await import('ky');
    const api = ky.create({
      baseUrl: origin,
      timeout: false,
      fetch: fetchWithin(attemptTimeout),
      retry: {
        limit: retries,
        methods: ['get', 'post'],
        delay: () => backoff,
        shouldRetry: () => true,
      },
    });
    return (call) =>
      api(call.path, {
        method: methodFor(call),
        json: call.body,
        headers: headersFor(call),
      }).json();
  },

  async wretch(origin, { retries, backoff, attemptTimeout }) {
    const { default: wretch } = await import('wretch');
    const { retry } = await import('wretch/middlewares');
    const api = wretch(origin).middlewares([
      retry({
        maxAttempts: retries,
        delayRamp: () => backoff,
        retryOnNetworkError: true,
        until: (response) => response?.ok,
      }),
      () => fetchWithin(attemptTimeout),
    ]);
    return (call) => {
      const request = api.url(call.path).headers(headersFor(call));
      return (call.body ? request.post(call.body) : request.get()).json();
    };
  },

  async ofetch(origin, { retries, backoff, attemptTimeout }) {
    const { createFetch } = await import('ofetch');
    const api = createFetch({
      fetch: fetchWithin(attemptTimeout),
      defaults: { baseURL: origin, retry: retries, retryDelay: backoff },
    });
    return (call) =>
      api(call.path, { method: methodFor(call), body: call.body, headers: headersFor(call) });
  },
};

/**
 * A client with every reliability addon. The library is passed in, so that the full run can use the
 * build and the tests the source.
 */
export function createHawser(client, addons, settings) {
  const { bearer, breaker, dedupe, delay, limit, retry, retryBudget } = addons;
  let token = 'token-0';
  const api = client.timeout(60_000).addon(
    retry({
      limit: settings.retries,
      delay: () => settings.backoff,
      jitter: false,
      attemptTimeout: settings.attemptTimeout,
      idempotencyKey: true,
      ...(settings.budget && { budget: retryBudget() }),
    }),
    bearer({
      token: () => token,
      user: () => 'service',
      refresh: async () => (token = await api.post({}, '/token').json()),
    }),
    dedupe(),
    delay(1),
    limit({ concurrency: Math.ceil(settings.callers * 0.8), rate: { limit: 1000, per: 100 } }),
    // A count of failures would open at once: here a fifth of all requests fail by design.
    breaker({ threshold: 0.5, minimumRequests: 100, cooldown: 100 }),
  );
  return ({ path, user, body, signal }) => {
    const request = (signal ? api.signal(signal) : api).headers({ 'x-user': user });
    return (body ? request.post(body, path) : request.get(path)).json();
  };
}

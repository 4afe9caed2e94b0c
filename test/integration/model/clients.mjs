// Builds a draw's clients: one for each user, all sharing the draw's addons.
import { AsyncLocalStorage } from 'node:async_hooks';
import { Agent as HttpAgent } from 'node:http';
import { Agent as HttpsAgent } from 'node:https';
import { setTimeout as sleep } from 'node:timers/promises';
import { NodeTracerProvider } from '@opentelemetry/sdk-trace-node';
import { RateLimiterMemory } from 'rate-limiter-flexible';
import { CookieJar } from 'tough-cookie';
import { SECRET } from './server.mjs';

export const currentUser = new AsyncLocalStorage();
/** What the middleware that throws does throw. */
export const planted = new Error('A bug in middleware');
/** What middleware threw because its own read of a body failed. The caller gets that as it is. */
export const failedReads = new WeakSet();

const tokenOf = (user) => (user === 'nobody' ? undefined : `${user}-${SECRET}`);

function storeOf({ plan, store }) {
  if (!plan.storeDelay) return store;
  const slow = (method) => async (key, value) => (
    await sleep(plan.storeDelay),
    store[method](key, value)
  );
  return { get: slow('get'), set: slow('set'), delete: slow('delete') };
}

function slowLimiter() {
  const limiter = new RateLimiterMemory({ points: 3, duration: 0.02 });
  return { consume: (key) => sleep(1).then(() => limiter.consume(key)) };
}

function tracerProviderOf(draw) {
  const processor = {
    onStart: () => void draw.openSpans++,
    onEnd({ name, attributes, events, status }) {
      draw.openSpans--;
      draw.outputs.push(JSON.stringify([name, attributes, events, status]));
    },
  };
  return new NodeTracerProvider({ spanProcessors: [processor] });
}

/** An addon that version 0.1.0 lacks is left empty there. */
function stockAddons({ addons }, draw, bases) {
  const { hasKeys, hasTimeouts } = draw.plan;
  const keyed = hasKeys && { key: ({ context }) => context.user ?? '' };
  const record = (...all) => draw.outputs.push(JSON.stringify(all));
  return {
    breaker: addons.breaker({ threshold: 3, minimumRequests: 3, cooldown: 20, ...keyed }),
    cache: addons.cache({ store: draw.plan.hasStore ? storeOf(draw) : undefined }),
    dedupe: hasKeys ? addons.dedupe({ ignoreHeaders: ['accept', 'x-org'] }) : addons.dedupe(),
    idleTimeout: addons.idleTimeout?.(hasTimeouts ? 120 : 5000),
    replicas: addons.replicas?.(bases, { cooldown: 20, strategy: hasKeys ? 'rotate' : 'order' }),
    delay: addons.delay(1),
    hedge: addons.hedge?.({ delay: 3, minimum: 1000 }) ?? {},
    hooks: addons.hooks({
      beforeRetry() {},
      afterResponse: ({ response }) => response.status === 500 && response.text().then(() => {}),
    }),
    limit: addons.limit({
      concurrency: 2,
      ...keyed,
      limiter: draw.plan.hasLimiter ? slowLimiter() : undefined,
    }),
    log: addons.log({ logger: { info: record, warn: record, error: record } }),
    progress: { ...addons.progress(), init: (api) => api.onUpload(() => {}).onDownload(() => {}) },
    redirects: addons.redirects(),
    resume: addons.resume({ limit: 2, delay: 1 }),
    retry: addons.retry({
      delay: () => 1,
      attemptTimeout: hasTimeouts ? 150 : undefined,
    }),
    telemetry: addons.telemetry({ tracerProvider: tracerProviderOf(draw) }),
    xsrf: addons.xsrf?.({ cookie: 'session' }) ?? {},
    queryStyle: addons.queryStyle?.({ arrays: 'comma' }) ?? {},
    timing: addons.timing(() => {}),
  };
}

function userMiddleware({ discard }, draw) {
  // In the small build, middleware must discard what it drops, as it must with `fetch`. So too if it
  // needs the connection before the call's end.
  const { build, connections } = draw.plan;
  const drop = build === 'full' && connections === Infinity ? () => {} : discard;
  let count = 0;
  return {
    pass: (request, next) => next(request),
    async slow(request, next) {
      await sleep(2);
      const response = await next(request);
      draw.moment('middleware');
      return sleep(2, response);
    },
    async peek(request, next) {
      const response = await next(request);
      if (response.status !== 429) return response;
      const copy = response.clone();
      await copy.text().catch((error) => {
        failedReads.add(error);
        throw error;
      });
      return response;
    },
    async wrap(request, next, call) {
      const response = await next(request);
      // A pipe is held by its socket, so one that is dropped is never collected, as with `fetch`.
      const mayBeDropped =
        !call.buffering && draw.plan.calls.some(({ reader }) => reader === 'rawDropped');
      if (response.status !== 200 || response.redirected || mayBeDropped) return response;
      return new Response(response.body.pipeThrough(new TransformStream()), response);
    },
    async again(request, next) {
      if (request.method === 'GET') drop(await next(request));
      return next(request);
    },
    async throw(request, next) {
      const response = await next(request);
      if (count++) return response;
      drop(response);
      throw planted;
    },
    ownSignal(request, next) {
      const controller = new AbortController();
      const { signal } = request;
      signal?.addEventListener('abort', () => controller.abort(signal.reason), { once: true });
      return next({ ...request, signal: controller.signal });
    },
  };
}

function slowJar(draw, cookie, origin) {
  const jar = new CookieJar();
  if (cookie) jar.setCookieSync(`session=${cookie}`, origin);
  return {
    getCookieString: (...all) => jar.getCookieString(...all),
    async setCookie(...all) {
      draw.moment('jar');
      await sleep(3);
      return jar.setCookie(...all);
    },
  };
}

/** Its `refresh` is careless: it gives the token of whoever is signed in when it ends. */
function pageBearer({ bearer, forgetTokens }, draw) {
  const { at, count, isNamed } = draw.plan.change;
  const page = { user: 'ada', token: 'stale' };
  const addon = bearer({
    token: () => page.token,
    user: isNamed ? () => page.user : undefined,
    async refresh() {
      draw.moment('refresh');
      await sleep(1);
      return (page.token = tokenOf(page.user));
    },
  });
  draw.changeUser = () => {
    if (page.user === 'bo') return;
    Object.assign(page, { user: 'bo', token: tokenOf('bo') });
    if (!isNamed) forgetTokens(addon);
  };
  draw.waitFor(at, count, draw.changeUser);
  return addon;
}

/** Stands for a transport whose stalled body rejects when it is cancelled. */
const failingCancel = {
  order: 100,
  identity: '',
  middleware: {
    async network(request, next, call) {
      const response = await next(request);
      if (!call.buffering || !response.headers.has('x-stalls')) return response;
      const reader = response.body.getReader();
      const source = {
        pull: (to) => reader.read().then(({ value }) => (value ? to.enqueue(value) : to.close())),
        cancel: () =>
          reader.cancel().then(() => Promise.reject(new Error('It cannot be cancelled'))),
      };
      return new Response(new ReadableStream(source, { highWaterMark: 0 }), response);
    },
  },
};

/** For each way of saying who is asking: a function that makes a user's client of a shared one. */
function carrierOf({ addons, hawser }, draw, send) {
  const { carrier, carrierStage, refreshHangs } = draw.plan;
  const sign = (headers, user) => void (tokenOf(user) && (headers['X-Org'] = tokenOf(user)));
  const signing = (userOf) => (request, next) => (
    sign(request.headers, userOf(request)),
    next(request)
  );
  async function refresh({ request }) {
    draw.moment('refresh');
    await (refreshHangs ? new Promise(() => {}) : sleep(1));
    return tokenOf(request.context.user) ?? 'none';
  }
  const sessions = new Map();
  const shared = {
    asyncBearer: () =>
      addons.bearer({
        token: () => sessions.get(currentUser.getStore()) ?? draw.plan.standIn,
        async refresh() {
          const user = currentUser.getStore();
          const token = await refresh({ request: { context: { user } } });
          if (user !== 'nobody') sessions.set(user, token);
          return token;
        },
      }),
    page: () => pageBearer(addons, draw),
    refresh: () => addons.bearer({ token: () => undefined, refresh }),
    token: () =>
      addons.bearer({
        token: ({ context }) => (context.user === 'ada' ? 'stale' : undefined),
        refresh,
      }),
    hook: () =>
      addons.hooks({ beforeRequest: ({ request }) => sign(request.headers, request.context.user) }),
    context: () => ({ middleware: { [carrierStage]: signing(({ context }) => context.user) } }),
    asyncStore: () => ({ middleware: { [carrierStage]: signing(() => currentUser.getStore()) } }),
  }[carrier]?.();

  const signerFor = (token) =>
    addons.sign(async () => (draw.moment('refresh'), await sleep(1), { 'x-certificate': token }));
  const oauthFor = (token) =>
    addons.clientCredentials({
      tokenUrl: 'http://127.0.0.1/token',
      clientId: 'id',
      clientSecret: SECRET,
      client: hawser().transport(async () => {
        draw.moment('refresh');
        await (refreshHangs ? new Promise(() => {}) : sleep(1));
        return Response.json({ access_token: token, expires_in: 60 });
      }),
    });

  return (api, user) => {
    const token = tokenOf(user);
    if (shared) return (carrier.startsWith('async') ? api : api.context({ user })).addon(shared);
    if (token && carrier === 'sign' && addons.sign) return api.addon(signerFor(token));
    if (token && carrier === 'oauth' && addons.clientCredentials) return api.addon(oauthFor(token));
    if (carrier === 'header') return api.headers({ [draw.plan.userHeader]: token });
    if (carrier === 'auth') return api.auth(async () => token);
    if (carrier !== 'transport' || !token) return api;
    return api.transport((url, init) =>
      send(url, { ...init, headers: { ...init.headers, 'x-certificate': token } }),
    );
  };
}

function transportOf(library, draw) {
  const { transport, wire, connections } = draw.plan;
  if (transport === 'fetch') return undefined;
  if (transport === 'agent') {
    if (connections === Infinity) return library.agentTransport();
    const options = { keepAlive: true, maxSockets: connections };
    draw.agents = { http: new HttpAgent(options), https: new HttpsAgent(options) };
    return library.agentTransport(draw.agents);
  }
  if (wire === 'plain' && connections === Infinity) return library.sharedTransport;
  return (draw.ownTransport = library.nodeTransport({ http2: wire === 'http2', connections }));
}

export function clientsOf(builds, draw, { origin, replica }) {
  const { plan } = draw;
  const library = plan.build === 'small' ? builds.small : builds;
  const copy = plan.hasTwoCopies ? library.otherCopy : library;
  const transport = transportOf(copy, draw);
  let base = library
    .hawser(`${origin}/${draw.seed}`)
    .query({ key: `${SECRET} &` })
    .addon(
      ...(copy.addons.streams
        ? [copy.addons.streams()]
        : [copy.addons.events(), copy.addons.lines()]),
      copy.addons.paginate(),
    );
  if (transport) base = base.transport(transport);
  if (plan.cancelFails) base = base.addon(failingCancel);
  const middleware = userMiddleware(library, draw);
  for (const { stage, kind } of plan.middleware) base = base.use(middleware[kind], stage);
  const stock = stockAddons(copy, draw, [origin, replica]);
  const carry = carrierOf(copy, draw, transport ?? fetch);

  const clientFor = (user) => {
    const jar = slowJar(draw, plan.carrier === 'jar' && tokenOf(user), origin);
    const own = { ...stock, cookies: copy.addons.cookies(jar) };
    const names = plan.carrier === 'jar' ? [...plan.addons, 'cookies'] : plan.addons;
    return names.reduce((api, name) => api.addon(own[name]), carry(base, user));
  };
  return Object.fromEntries(['ada', 'bo', 'nobody'].map((user) => [user, clientFor(user)]));
}

import { afterEach, expect, test } from '@jest/globals';
import { context, metrics, propagation, SpanKind, SpanStatusCode, trace } from '@opentelemetry/api';
import {
  AggregationTemporality,
  InMemoryMetricExporter,
  MeterProvider,
  PeriodicExportingMetricReader,
} from '@opentelemetry/sdk-metrics';
import {
  InMemorySpanExporter,
  NodeTracerProvider,
  SimpleSpanProcessor,
} from '@opentelemetry/sdk-trace-node';
import { redirects, retry, sign } from 'hawser/addons';
import { telemetry } from 'hawser/addons/telemetry';
import { fullTest, withLogin } from '../support/build.js';
import { printedBy } from '../support/child.js';
import { client } from '../support/client.js';
import {
  cut,
  rejection,
  reply,
  reset,
  sequence,
  serve,
  stall,
  stallBody,
  status,
  until,
} from '../support/server.js';

const started = [];
afterEach(async () => {
  for (const api of [trace, metrics, context, propagation]) api.disable();
  await Promise.all(started.splice(0).map((provider) => provider.shutdown()));
});

function startSdk({ global = true } = {}) {
  const spans = new InMemorySpanExporter();
  const exporter = new InMemoryMetricExporter(AggregationTemporality.CUMULATIVE);
  const tracerProvider = new NodeTracerProvider({
    spanProcessors: [new SimpleSpanProcessor(spans)],
  });
  const meterProvider = new MeterProvider({
    readers: [new PeriodicExportingMetricReader({ exporter })],
  });
  started.push(tracerProvider, meterProvider);
  if (global) {
    tracerProvider.register();
    metrics.setGlobalMeterProvider(meterProvider);
  }
  return {
    providers: { tracerProvider, meterProvider },
    spans: () => spans.getFinishedSpans(),
    async metric() {
      await meterProvider.forceFlush();
      return exporter.getMetrics().at(-1).scopeMetrics[0].metrics[0];
    },
  };
}

async function traced(handler?) {
  const server = await serve(handler);
  return { ...startSdk(), server, api: client(server.url).addon(telemetry()) };
}

const valuesOf = (spans, name) => spans.map(({ attributes }) => attributes[name]);

test('a request is a client span and a duration, named by its template', async () => {
  const { api, server, spans, metric } = await traced();
  const startedAt = performance.now();
  await api
    .base(withLogin(server.url, 'mate:secret') + '/v1?secret')
    .url('/users/{id}', { id: 7 })
    .query({ key: 'secret' })
    .get()
    .json();
  const seconds = (performance.now() - startedAt) / 1000;
  const shared = {
    'http.request.method': 'GET',
    'http.response.status_code': 200,
    'server.address': '127.0.0.1',
    'server.port': Number(new URL(server.url).port),
    'url.template': '/v1/users/{id}',
  };
  expect(spans()).toHaveLength(1);
  const [{ name, kind, status, attributes }] = spans();
  expect([name, kind, status.code]).toEqual([
    'GET /v1/users/{id}',
    SpanKind.CLIENT,
    SpanStatusCode.UNSET,
  ]);
  expect(attributes).toEqual({
    ...shared,
    'url.full': `${server.url}/v1/users/{id}?REDACTED&key=REDACTED`,
  });

  const { descriptor, dataPoints } = await metric();
  expect(descriptor).toMatchObject({ name: 'http.client.request.duration', unit: 's' });
  expect(dataPoints.map((point) => point.attributes)).toEqual([shared]);
  const { count, sum, buckets } = dataPoints[0].value;
  expect([count, sum > 0, sum <= seconds]).toEqual([1, true, true]);
  expect(buckets.boundaries).toEqual([
    0.005, 0.01, 0.025, 0.05, 0.075, 0.1, 0.25, 0.5, 0.75, 1, 2.5, 5, 7.5, 10,
  ]);
});

test('each attempt is a child of the active span, and passes its own context on', async () => {
  const { api, server, spans } = await traced(sequence(status(503), reset(), status(200)));
  const parent = trace.getTracer('test').startSpan('parent');
  await context.with(trace.setSpan(context.active(), parent), () =>
    api
      .addon(retry({ delay: () => 0 }))
      .get('/users/7')
      .text(),
  );
  const { traceId, spanId } = parent.spanContext();
  expect(spans().map((span) => [span.name, span.parentSpanContext.spanId])).toEqual(
    Array(3).fill(['GET', spanId]),
  );
  expect(valuesOf(spans(), 'http.request.resend_count')).toEqual([undefined, 1, 2]);
  expect(valuesOf(spans(), 'error.type')).toEqual(['503', 'NetworkError', undefined]);
  expect(server.requests.map(({ headers }) => headers.traceparent)).toEqual(
    spans().map((span) => `00-${traceId}-${span.spanContext().spanId}-01`),
  );
});

fullTest('a hop of redirects() is a resend, and has no template', async () => {
  const { api, spans } = await traced(sequence(status(302, { location: '/b' }), status(200)));
  await api.addon(redirects()).url('/{id}', { id: 1 }).get();
  expect(spans().map(({ name }) => name)).toEqual(['GET /{id}', 'GET']);
  expect(valuesOf(spans(), 'http.request.resend_count')).toEqual([undefined, 1]);
});

test('a query that is signed anew for each attempt keeps the template', async () => {
  const { api, spans } = await traced(sequence(status(503), status(200)));
  const sign = (request, next) => next({ ...request, url: `${request.url}?n=${request.attempt}` });
  await api
    .addon(retry({ delay: () => 0 }))
    .use(sign, 'attempt')
    .url('/{id}', { id: 1 })
    .get();
  expect(valuesOf(spans(), 'url.template')).toEqual(['/{id}', '/{id}']);
});

test.each([
  ['404', status(404), false],
  ['NetworkError', cut(), false],
  ['TimeoutError', stall(), 20],
  ['TimeoutError', stallBody(), 100],
])('error.type is %s in the span and the metric (%#)', async (type, handler, timeout) => {
  const { api, spans, metric } = await traced(handler);
  await rejection(api.timeout(timeout).get().text());
  await until(() => spans().length);
  expect(spans().map(({ status }) => status.code)).toEqual([SpanStatusCode.ERROR]);
  expect(valuesOf([...spans(), ...(await metric()).dataPoints], 'error.type')).toEqual([
    type,
    type,
  ]);
});

test('what is thrown without a name is _OTHER', async () => {
  const { api, spans } = await traced();
  const innermost = { order: Infinity, middleware: { network: () => Promise.reject('secret') } };
  await rejection(api.addon(innermost).get());
  expect(valuesOf(spans(), 'error.type')).toEqual(['_OTHER']);
});

test("a caller's abort ends the span without an error", async () => {
  const controller = new AbortController();
  const { api, spans } = await traced(() => controller.abort());
  await rejection(api.signal(controller.signal).get());
  await until(() => spans().length);
  expect(spans()[0].status.code).toBe(SpanStatusCode.UNSET);
  expect(valuesOf(spans(), 'error.type')).toEqual([undefined]);
});

test('the span of a raw response ends with its headers', async () => {
  const { api, spans } = await traced(stallBody());
  const response = await api.get();
  expect(spans()).toHaveLength(1);
  await response.body.cancel();
});

test('the span of a body past maxBytes ends', async () => {
  const { api, spans } = await traced(stallBody('too long'));
  expect((await rejection(api.maxBytes(2).get().text())).name).toBe('TooLargeError');
  await until(() => spans().length);
});

test('an unknown method is _OTHER', async () => {
  const { api, spans } = await traced();
  await api.send('PURGE').text();
  expect(spans()[0].name).toBe('HTTP');
  expect(spans()[0].attributes).toMatchObject({
    'http.request.method': '_OTHER',
    'http.request.method_original': 'PURGE',
  });
});

test.each([
  ['https://[::1]/', '::1', 443],
  ['http://localhost/', 'localhost', 80],
])('%s is the server %s, port %i', async (url, address, port) => {
  const { spans } = startSdk();
  await client(url)
    .addon(telemetry())
    .transport(async () => new Response())
    .get();
  expect(spans()[0].attributes).toMatchObject({ 'server.address': address, 'server.port': port });
});

test('an opaque response has no status code', async () => {
  const { api, spans } = await traced();
  const opaque = Object.defineProperty(Response.error(), 'type', { value: 'opaque' });
  await api.transport(async () => opaque).get();
  expect(valuesOf(spans(), 'http.response.status_code')).toEqual([undefined]);
});

test('it does nothing without an SDK, and finds one that starts later', async () => {
  const server = await serve(reply('rope'));
  const api = client(server.url).addon(telemetry());
  expect(await api.get().text()).toBe('rope');
  expect(server.requests[0].headers).not.toHaveProperty('traceparent');
  const { spans, metric } = startSdk();
  await api.get().text();
  expect([spans().length, (await metric()).dataPoints[0].value.count]).toEqual([1, 1]);
});

test('providers that are passed in come before the global ones', async () => {
  const { api, spans } = await traced();
  const own = startSdk({ global: false });
  await api.addon(telemetry(own.providers)).get().text();
  expect([spans().length, own.spans().length, (await own.metric()).dataPoints.length]).toEqual([
    0, 1, 1,
  ]);
});

fullTest.each([{ tracerProvider: 1 }, { tracer: {} }])('%j is refused', (options) => {
  expect(() => telemetry(options)).toThrow(TypeError);
});

fullTest('the redirect that is one too many is an error, in each attempt', async () => {
  const { api, spans } = await traced(status(302, { location: '/' }));
  await rejection(
    api
      .addon(redirects({ max: 1 }), retry({ limit: 1, delay: () => 0, shouldRetry: () => true }))
      .get(),
  );
  expect(valuesOf(spans(), 'error.type')).toEqual([
    undefined,
    'NetworkError',
    undefined,
    'NetworkError',
  ]);
  expect(spans().at(-1).status.code).toBe(SpanStatusCode.ERROR);
});

test("beside undici's instrumentation, a request has one span and one traceparent", async () => {
  const server = await serve();
  const [ours, theirs, ...rest] = await printedBy(`
    import { UndiciInstrumentation } from '@opentelemetry/instrumentation-undici';
    import { InMemorySpanExporter, NodeTracerProvider, SimpleSpanProcessor } from '@opentelemetry/sdk-trace-node';
    import { telemetry } from './addons/telemetry.ts';
    const spans = new InMemorySpanExporter();
    new NodeTracerProvider({ spanProcessors: [new SimpleSpanProcessor(spans)] }).register();
    new UndiciInstrumentation();
    await client('${server.url}').addon(telemetry()).get().text();
    await client('${server.url}').get().text();
    print(spans.getFinishedSpans().map((span) => ['00', span.spanContext().traceId, span.spanContext().spanId, '01'].join('-')));
  `);
  expect(server.requests.map(({ headers }) => headers.traceparent)).toEqual([ours, theirs]);
  expect(rest).toEqual([]);
});

test('a span takes attributes of your own, which replace none', async () => {
  const spans = new InMemorySpanExporter();
  const tracerProvider = new NodeTracerProvider({
    spanProcessors: [new SimpleSpanProcessor(spans)],
  });
  const attributes = ({ context }) => ({ 'app.tenant': context.tenant, 'server.address': 'mine' });
  const { url } = await serve();
  await client(url)
    .context({ tenant: 'a' })
    .addon(telemetry({ tracerProvider, attributes }))
    .get()
    .text();
  expect(spans.getFinishedSpans()[0].attributes).toMatchObject({
    'app.tenant': 'a',
    'server.address': '127.0.0.1',
  });
});

fullTest('baggage does not follow a redirect to another origin', async () => {
  const other = await serve();
  const { api, server } = await traced(status(302, { location: other.url }));
  const baggage = propagation.createBaggage({ user: { value: 'ada' } });
  await context.with(propagation.setBaggage(context.active(), baggage), () => api.get().text());
  expect([server, other].map(({ requests }) => requests[0].headers.baggage)).toEqual([
    'user=ada',
    undefined,
  ]);
});

test('your own spans in a signer and in a transport are kept', async () => {
  const { api, spans } = await traced();
  const work = (name) => trace.getTracer('app').startSpan(name).end();
  await api
    .addon(sign(() => (work('signing'), {})))
    .transport(async () => (work('handling'), new Response()))
    .get()
    .text();
  expect(spans().map(({ name }) => name)).toEqual(['signing', 'handling', 'GET']);
});

test('the environment may list the known methods', async () => {
  process.env.OTEL_INSTRUMENTATION_HTTP_KNOWN_METHODS = 'PUT, PROPFIND';
  const { api, spans } = await traced().finally(
    () => delete process.env.OTEL_INSTRUMENTATION_HTTP_KNOWN_METHODS,
  );
  for (const method of ['PROPFIND', 'GET']) await api.send(method).text();
  expect(spans().map(({ attributes }) => attributes['http.request.method'])).toEqual([
    'PROPFIND',
    '_OTHER',
  ]);
});

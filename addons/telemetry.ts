import {
  type Attributes,
  context,
  createContextKey,
  type Histogram,
  type MeterProvider,
  metrics,
  propagation,
  SpanKind,
  SpanStatusCode,
  trace,
  type TracerProvider,
} from '@opentelemetry/api';
import { locationOf } from '../src/host/redirects/hop.js';
import { toFullUrl } from '../src/host/redirects/links.js';
import type { Addon, CallInfo, Extensions, HawserRequest, Next } from '../src/index.js';
import { observe } from './common/callbacks.js';
import { aFunction, anObject, checkOptions } from './common/options.js';
import { TELEMETRY_ORDER } from './common/orders.js';
import { redactUrl } from './common/redact.js';
import { isAbort } from './kit/signals.js';
import { whenOver } from './kit/when-over.js';

/** Options of `telemetry()`. By default it uses the global providers, as they are at each request. */
export interface TelemetryOptions<Context = unknown> {
  /**
   * Gives attributes of your own for each span. They do not go on the metric, and are not redacted.
   * @example attributes: ({ context }) => ({ 'app.tenant': context.tenant })
   */
  attributes?: ((request: HawserRequest<Context>) => Attributes | undefined) | undefined;
  tracerProvider?: TracerProvider | undefined;
  meterProvider?: MeterProvider | undefined;
}

const SCOPE = 'hawser';
const KNOWN_METHODS = 'CONNECT,DELETE,GET,HEAD,OPTIONS,PATCH,POST,PUT,QUERY,TRACE';

/** The semantic conventions let this variable replace the whole list. */
function knownMethods(): string[] {
  const { process } = globalThis as { process?: { env?: Record<string, string | undefined> } };
  let listed;
  try {
    listed = process?.env?.OTEL_INSTRUMENTATION_HTTP_KNOWN_METHODS;
  } catch {
    // Deno throws unless it has the permission.
  }
  return (listed || KNOWN_METHODS).split(',').map((method) => method.trim());
}

/** What `suppressTracing` of `@opentelemetry/core` sets. The SDK then starts no span and injects no header. */
const SUPPRESS_TRACING = createContextKey('OpenTelemetry SDK Context Key SUPPRESS_TRACING');

/**
 * Instrumentation of fetch or undici would add a second span, and a second `traceparent`. So tracing is off for a
 * transport that runs no code of the user's, and only there.
 */
const silencer: Addon = {
  name: 'telemetry silencer',
  order: Number.MAX_SAFE_INTEGER,
  identity: '',
  middleware: {
    network(request, next, { settings: { transport } }) {
      if (transport && transport !== globalThis.fetch && !transport.sendsAsIs) return next(request);
      return context.with(context.active().setValue(SUPPRESS_TRACING, true), () => next(request));
    },
  },
};

/**
 * A key in the context. Its value ends the span of the latest redirect, which is an error only if it cannot
 * be followed.
 */
const lastHop = Symbol('hawser.telemetry');
interface LastHop {
  isOver?: boolean;
  end?: ((errorType?: string) => void) | undefined;
}

function endLastHop(hop: LastHop | undefined, errorType?: string): void {
  hop?.end?.(errorType);
  if (hop) hop.end = undefined;
}

/** The buckets, in seconds, that the semantic conventions advise. */
const BUCKETS = [0.005, 0.01, 0.025, 0.05, 0.075, 0.1, 0.25, 0.5, 0.75, 1, 2.5, 5, 7.5, 10];

/** The attributes that the span and the metric share: those of low cardinality. */
function commonAttributes(method: string, url: URL, template: string | undefined): Attributes {
  return {
    'http.request.method': method,
    'server.address': url.hostname.replace(/^\[|\]$/g, ''),
    'server.port': Number(url.port) || (url.protocol === 'https:' ? 443 : 80),
    ...(template && { 'url.template': template }),
  };
}

/** The value of `error.type`. A caller's own abort is no error, so it has none. */
function errorTypeOf(error: unknown, request: HawserRequest, call: CallInfo): string | undefined {
  if (isAbort(error, request, call)) return undefined;
  const { name } = Object(error) as { name?: unknown };
  return typeof name === 'string' ? name : '_OTHER';
}

/**
 * Gives each request that goes out an OpenTelemetry client span, records its duration, and passes the
 * trace context on. It needs `@opentelemetry/api`, and so lives at `hawser/addons/telemetry` only.
 * @example api.addon(telemetry())
 */
export function telemetry<Context = unknown>(
  options: TelemetryOptions<Context> = {},
): Addon<Extensions, Context> {
  const {
    tracerProvider,
    meterProvider,
    attributes: attributesOf,
  } = checkOptions('telemetry', options as TelemetryOptions, {
    attributes: aFunction,
    tracerProvider: anObject,
    meterProvider: anObject,
  });
  const known = knownMethods();
  const sendings = new WeakMap<CallInfo, { count: number; firstTarget: string }>();
  const histograms = new WeakMap<MeterProvider, Histogram>();

  // Looked up late: the SDK may start after the client was made, and meters do not catch up.
  function durations(): Histogram {
    const provider = meterProvider ?? metrics.getMeterProvider();
    const histogram =
      histograms.get(provider) ??
      provider.getMeter(SCOPE).createHistogram('http.client.request.duration', {
        unit: 's',
        description: 'Duration of HTTP client requests.',
        advice: { explicitBucketBoundaries: BUCKETS },
      });
    histograms.set(provider, histogram);
    return histogram;
  }

  async function network(request: HawserRequest, next: Next, call: CallInfo): Promise<Response> {
    const hop = request.context[lastHop] as LastHop | undefined;
    endLastHop(hop);
    // Without the query, which a signature may change for each attempt.
    const target = request.url.replace(/\?.*/s, '');
    const sent = sendings.get(call) ?? { count: 0, firstTarget: target };
    sendings.set(call, { ...sent, count: sent.count + 1 });
    const { method } = request;
    // The template does not describe where a redirect leads.
    const fullTemplate = target === sent.firstTarget ? call.settings.target.template : undefined;
    const template = fullTemplate?.replace(/^([^:/]+:)?\/\/[^/]*/, '');
    const isKnown = known.includes(method);
    const attributes = commonAttributes(
      isKnown ? method : '_OTHER',
      toFullUrl(request.url),
      template,
    );

    let own: Attributes | undefined;
    observe(() => (own = attributesOf?.(request)), undefined);
    const tracer = (tracerProvider ?? trace.getTracerProvider()).getTracer(SCOPE);
    const span = tracer.startSpan([isKnown ? method : 'HTTP', template].filter(Boolean).join(' '), {
      kind: SpanKind.CLIENT,
      attributes: {
        ...own,
        ...attributes,
        'url.full': redactUrl(request),
        ...(!isKnown && { 'http.request.method_original': method }),
        ...(sent.count && { 'http.request.resend_count': sent.count }),
        ...(request.isHedge && { 'hawser.hedge': true }),
      },
    });
    const inSpan = trace.setSpan(context.active(), span);
    propagation.inject(inSpan, request.headers);
    const startedAt = performance.now();

    const end = (errorType?: string, endedAt = performance.now()): void => {
      if (errorType) {
        attributes['error.type'] = errorType;
        span.setStatus({ code: SpanStatusCode.ERROR });
      }
      span.setAttributes(attributes).end(endedAt);
      durations().record((endedAt - startedAt) / 1000, attributes, inSpan);
    };

    let response: Response;
    try {
      response = await context.with(inSpan, () => next(request));
    } catch (error) {
      end(errorTypeOf(error, request, call));
      throw error;
    }
    const { status } = response;
    // An opaque response has the status 0, which no server sent.
    if (status) attributes['http.response.status_code'] = status;
    if (hop && !hop.isOver && locationOf(response) !== null) {
      const answeredAt = performance.now();
      endLastHop(hop);
      hop.end = (errorType) => end(errorType, answeredAt);
      return response;
    }
    return whenOver(response, request, call, (failure) => {
      if (failure) end(errorTypeOf(failure.error, request, call));
      else end(status >= 400 ? String(status) : undefined);
    });
  }

  /** Stands around all the hops of a redirect. */
  async function reuse(request: HawserRequest, next: Next, call: CallInfo): Promise<Response> {
    const hop: LastHop = (request.context[lastHop] = {});
    try {
      return await next(request);
    } catch (error) {
      endLastHop(hop, errorTypeOf(error, request, call));
      throw error;
    } finally {
      endLastHop(hop);
      // A response that comes later still, as the loser of a race, ends its own span.
      hop.isOver = true;
    }
  }

  return {
    name: 'telemetry',
    order: TELEMETRY_ORDER,
    identity: '',
    // An addon has only one `order`, and silencing the transport needs another. So that is a second addon.
    init: (client) => client.addon(silencer),
    middleware: { reuse, network },
  };
}

// The libraries that users pair with the addons. The stage replaces this file with its bundle.
export { BasicTracerProvider } from '@opentelemetry/sdk-trace-base';
export { CookieJar } from 'tough-cookie';
export { number, object, string } from 'valibot';

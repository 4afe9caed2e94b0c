import { defineEventHandler, proxyRequest } from '#imports';

// The app's own API, which passes each request on.
export default defineEventHandler((event) =>
  proxyRequest(event, process.env.API_URL + event.path.replace('/api', '')),
);

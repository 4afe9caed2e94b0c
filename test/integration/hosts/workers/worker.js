import { env } from 'cloudflare:workers';
import { hawser } from 'hawser';
import { limit, retry } from 'hawser/addons';

// One client for all requests. They share its queue, and none depends on another to end.
const api = hawser(env.API_URL)
  .timeout(10_000)
  .addon(retry(), limit({ concurrency: 4 }));

export default {
  fetch: (request) =>
    api
      .auth(request.headers.get('authorization') ?? undefined)
      .get('/me')
      .unauthorized(() => new Response('Please sign in', { status: 401 }))
      .anyError(() => new Response('The API is unavailable', { status: 502 }))
      .res(),
};

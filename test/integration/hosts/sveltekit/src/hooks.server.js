import { redirect } from '@sveltejs/kit';

export const handleFetch = ({ request, fetch }) =>
  request.url.endsWith('/api/members') ? redirect(303, '/login') : fetch(request);

export const handle = ({ event, resolve }) =>
  resolve(event, { filterSerializedResponseHeaders: (name) => name === 'link' });

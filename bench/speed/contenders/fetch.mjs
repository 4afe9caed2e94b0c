import { authorization, query, TIMEOUT } from '../../job.mjs';
import { withAddons } from '../by-hand.mjs';

export function create({ origin, path, method, json, addons }) {
  const headers = { authorization, accept: 'application/json' };
  if (json) headers['content-type'] = 'application/json';
  return withAddons(async () => {
    const controller = new AbortController();
    const timer = setTimeout(() => controller.abort(), TIMEOUT);
    try {
      const response = await fetch(`${origin}${path}?${new URLSearchParams(query)}`, {
        method,
        headers,
        body: json && JSON.stringify(json),
        signal: controller.signal,
      });
      if (!response.ok) throw new Error(`Status ${response.status}`);
      return await response.json();
    } finally {
      clearTimeout(timer);
    }
  }, addons);
}

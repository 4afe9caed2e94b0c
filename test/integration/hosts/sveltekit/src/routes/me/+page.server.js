import { redirect } from '@sveltejs/kit';
import { bearer } from 'hawser/addons';
import { apiOn } from '../../lib/api.js';

export function load({ fetch, cookies }) {
  const api = apiOn(fetch);
  const refreshToken = cookies.get('refresh') ?? redirect(303, '/login');
  const auth = bearer({
    token: () => cookies.get('access'),
    async refresh() {
      const tokens = await api
        .url('/token')
        .post({ refreshToken })
        .catcher([400, 401], () => null)
        .json();
      if (!tokens) return null;
      cookies.set('access', tokens.accessToken, { path: '/' });
      if (tokens.refreshToken) cookies.set('refresh', tokens.refreshToken, { path: '/' });
      return tokens.accessToken;
    },
  });
  return api
    .addon(auth)
    .get('/me')
    .unauthorized(() => redirect(303, '/login'))
    .json();
}

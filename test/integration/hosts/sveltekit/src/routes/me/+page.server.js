import { redirect } from '@sveltejs/kit';
import { bearer } from 'hawser/addons';
import { apiOn } from '../../lib/api.js';

export function load({ fetch, cookies }) {
  const api = apiOn(fetch);
  const refreshToken = cookies.get('refresh') ?? redirect(303, '/login');
  const auth = bearer({
    token: () => cookies.get('access'),
    async refresh() {
      const { accessToken } = await api.post({ refreshToken }, '/token').json();
      cookies.set('access', accessToken, { path: '/' });
      return accessToken;
    },
  });
  return api.addon(auth).get('/me').json();
}

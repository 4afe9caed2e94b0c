import { defineNuxtPlugin, useCookie, useRequestEvent } from '#imports';
import { hawser } from 'hawser';
import { bearer, retry } from 'hawser/addons';

// On the server a plugin runs for each request, so each visitor has a client of their own.
export default defineNuxtPlugin(() => {
  const [access, refreshToken] = [useCookie('access'), useCookie('refresh')];
  const api = hawser('/api')
    .transport(useRequestEvent()?.fetch ?? fetch)
    .addon(retry());
  const auth = bearer({
    token: () => access.value,
    async refresh() {
      const tokens = await api
        .url('/token')
        .post({ refreshToken: refreshToken.value })
        .catcher([400, 401], () => null)
        .json();
      refreshToken.value = tokens && (tokens.refreshToken ?? refreshToken.value);
      return (access.value = tokens && tokens.accessToken);
    },
  });
  return { provide: { api: api.addon(refreshToken.value ? auth : undefined) } };
});

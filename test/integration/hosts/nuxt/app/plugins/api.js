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
      const answer = await api.post({ refreshToken: refreshToken.value }, '/token').json();
      return (access.value = answer.accessToken);
    },
  });
  return { provide: { api: api.addon(refreshToken.value ? auth : undefined) } };
});

import { bearer } from 'hawser/addons';
import { hawser, retry } from 'hawser/core';

const base = hawser('/api').addon(retry());

export const api = base.addon(
  bearer({
    token: () => localStorage.getItem('access'),
    async refresh() {
      const refreshToken = localStorage.getItem('refresh');
      const { accessToken } = await base.post({ refreshToken }, '/token').json();
      localStorage.setItem('access', accessToken);
      return accessToken;
    },
  }),
);

export const findShip = (id) =>
  api
    .url('/ships/{id}', { id })
    .get()
    .notFound(() => null)
    .json();

import { hawser } from 'hawser';
import { bearer, forgetTokens, retry } from 'hawser/addons';

const base = hawser('/api').addon(retry());

const auth = bearer({
  user: () => localStorage.getItem('userId') ?? '',
  token: () => localStorage.getItem('access'),
  async refresh() {
    const refreshToken = localStorage.getItem('refresh');
    if (!refreshToken) return null;
    const tokens = await base
      .url('/token')
      .post({ refreshToken })
      .catcher([400, 401], () => null)
      .json();
    // The user may have signed out meanwhile, in any tab.
    if (localStorage.getItem('refresh') !== refreshToken) return null;
    if (!tokens) {
      signOut();
      return null;
    }
    localStorage.setItem('access', tokens.accessToken);
    localStorage.setItem('refresh', tokens.refreshToken ?? refreshToken);
    return tokens.accessToken;
  },
});

export function signOut() {
  for (const key of ['userId', 'access', 'refresh']) localStorage.removeItem(key);
  forgetTokens(auth);
}

export const api = base.addon(auth);

export const findShip = (id) =>
  api
    .get('/ships/{id}', { id })
    .notFound(() => null)
    .json();

import { hawser } from 'hawser';
import { bearer, form, retry } from 'hawser/addons';

/** `storage` has `getItemAsync` and `setItemAsync`, as expo-secure-store does. */
export function createApi(url, storage) {
  const base = hawser(url).timeout(15_000).addon(retry(), form());
  return base.addon(
    bearer({
      token: () => storage.getItemAsync('access'),
      async refresh() {
        const refreshToken = await storage.getItemAsync('refresh');
        const tokens = await base
          .url('/token')
          .post({ refreshToken })
          .catcher([400, 401], () => null)
          .json();
        if (!tokens) return null;
        if (tokens.refreshToken) await storage.setItemAsync('refresh', tokens.refreshToken);
        await storage.setItemAsync('access', tokens.accessToken);
        return tokens.accessToken;
      },
    }),
  );
}

export const findShip = (api, id) =>
  api
    .url('/ships/{id}', { id })
    .get()
    .notFound(() => null)
    .fetchError(() => 'offline')
    .json();

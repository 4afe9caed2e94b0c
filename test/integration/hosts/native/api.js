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
        const { accessToken } = await base.post({ refreshToken }, '/token').json();
        await storage.setItemAsync('access', accessToken);
        return accessToken;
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

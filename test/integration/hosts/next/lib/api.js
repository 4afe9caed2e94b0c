import { hawser } from 'hawser';
import { bearer, retry } from 'hawser/addons';
import { cookies } from 'next/headers';

export const api = hawser(process.env.API_URL).addon(retry());

/** A client for the visitor of this request. */
export async function visitorApi() {
  const jar = await cookies();
  const refreshToken = jar.get('refresh')?.value;
  if (!refreshToken) return api;
  return api.addon(
    bearer({
      token: jar.get('access')?.value,
      async refresh() {
        const { accessToken } = await api.post({ refreshToken }, '/token').json();
        return accessToken;
      },
    }),
  );
}

import { hawser } from 'hawser';
import { bearer, retry } from 'hawser/addons';
import { cookies } from 'next/headers';

export const api = hawser(process.env.API_URL).addon(retry());

/** A client for the visitor of this request. */
export async function visitorApi() {
  const jar = await cookies();
  const refreshToken = jar.get('refresh')?.value;
  if (!refreshToken) return api;
  let access = jar.get('access')?.value;
  return api.addon(
    bearer({
      token: () => access,
      async refresh() {
        const { accessToken } = await api.post({ refreshToken }, '/token').json();
        return (access = accessToken);
      },
    }),
  );
}

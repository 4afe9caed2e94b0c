import { visitorApi } from '../../lib/api.js';

export default async function Page() {
  const api = await visitorApi();
  const me = await api
    .get('/me')
    .unauthorized(() => null)
    .json();
  return <output>{me ? me.name : 'Signed out'}</output>;
}

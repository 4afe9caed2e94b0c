import { openapi } from 'hawser/addons/openapi';
import { expectType } from '../types/expect.js';
import type { components, paths } from './generated/github.js';

type Schemas = components['schemas'];

const api = openapi<paths>();
const repo = { owner: 'a', repo: 'b' };
const issues = api.url('/repos/{owner}/{repo}/issues', repo);

// The forms that the mistakes below depart from.
expectType<Schemas['api-overview']>()(await api.get('/meta').json());
expectType<Schemas['key']>()(await api.post({ key: 'a' }, '/user/keys').json());
expectType<Schemas['issue']>()(
  await issues
    .json({ title: 'a', labels: ['b'] })
    .post()
    .json(),
);
issues.get().notFound((error) => expectType<Schemas['basic-error']>()(error.data));
issues.get().unprocessable((error) => expectType<Schemas['validation-error']>()(error.data));

// @ts-expect-error No such path.
api.url('/repositoriez');
// @ts-expect-error No such path.
api.get('/repositoriez');
// @ts-expect-error No such method.
api.delete('/meta');
// @ts-expect-error No such method.
issues.put({ title: 'a' });
// @ts-expect-error The placeholders are not filled.
api.get('/repos/{owner}/{repo}');
// @ts-expect-error A path parameter is missing.
api.url('/repos/{owner}/{repo}', { owner: 'a' });
// @ts-expect-error A path parameter has the wrong type.
api.url('/repos/{owner}/{repo}/issues/{issue_number}', { ...repo, issue_number: 'one' });
// @ts-expect-error A required query parameter is missing.
api.url('/search/repositories').get();
// @ts-expect-error A query parameter is misspelt.
issues.query({ state: 'open', lables: 'bug' }).get();
// @ts-expect-error A query value is outside its enumeration.
issues.query({ state: 'ajar' }).get();
// @ts-expect-error The query belongs to another method.
issues.query({ state: 'open' }).post({ title: 'a' });
// @ts-expect-error The body is missing.
issues.post();
// @ts-expect-error A member of the body is missing.
issues.post({ body: 'a' });
// @ts-expect-error A member of the body is misspelt.
issues.post({ title: 'a', lables: ['bug'] });
// @ts-expect-error A member of the body has the wrong type.
api.post({ key: 1 }, '/user/keys');
// @ts-expect-error A GET has no body.
issues.json({ title: 'a' }).get();
// @ts-expect-error The result has no such member.
void (await api.get('/meta').json()).nothing;
// @ts-expect-error A 404 has no list of errors.
issues.get().notFound((error) => error.data.errors);

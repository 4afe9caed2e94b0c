// Calls across GitHub's API, as data, so that each client is given exactly the same ones.
// `result` is the type that the call must give (S holds the schemas), and `read` uses a part of it.
const call = (route, result, read, { query, body } = {}) => {
  const [method, path] = route.split(' ');
  return { method, path, result, read, query, body };
};
const one = (route, schema, member, input) => call(route, `S['${schema}']`, `.${member}`, input);
const list = (route, schema, member, input) =>
  call(route, `S['${schema}'][]`, `[0]?.${member}`, input);
const empty = (route, input) => call(route, 'undefined', '', input);

const repo = '/repos/{owner}/{repo}';

export const calls = [
  one('GET /meta', 'api-overview', 'domains'),
  one('GET /rate_limit', 'rate-limit-overview', 'resources'),
  one('GET /licenses/{license}', 'license', 'spdx_id'),
  call('GET /gitignore/templates', 'string[]', '[0]'),
  list('GET /advisories', 'global-advisory', 'ghsa_id', { query: { severity: 'high' } }),
  list('GET /notifications', 'thread', 'subject', { query: { all: true } }),
  one('GET /codes_of_conduct/{key}', 'code-of-conduct', 'name'),
  call('GET /users/{username}', `S['private-user'] | S['public-user']`, '.login'),
  list('GET /users/{username}/repos', 'minimal-repository', 'name', { query: { sort: 'pushed' } }),
  one('PATCH /user', 'private-user', 'bio', { body: { bio: 'Ropes' } }),
  one('POST /user/keys', 'key', 'id', { body: { key: 'ssh-ed25519 AAAA' } }),
  empty('PUT /user/starred/{owner}/{repo}'),
  list('GET /gists', 'base-gist', 'files', { query: { per_page: 5 } }),
  one('POST /gists', 'gist-simple', 'id', { body: { files: { 'a.txt': { content: 'a' } } } }),
  empty('DELETE /gists/{gist_id}'),
  one('GET /orgs/{org}', 'organization-full', 'login'),
  list('GET /orgs/{org}/members', 'simple-user', 'login', { query: { role: 'admin' } }),
  one('POST /orgs/{org}/teams', 'team-full', 'slug', { body: { name: 'Deck', privacy: 'closed' } }),
  list('GET /orgs/{org}/hooks', 'org-hook', 'events'),
  list('GET /orgs/{org}/packages', 'package', 'name', { query: { package_type: 'npm' } }),
  one(`GET ${repo}`, 'full-repository', 'stargazers_count'),
  one(`PATCH ${repo}`, 'full-repository', 'name', { body: { has_wiki: false } }),
  one(`PUT ${repo}/topics`, 'topic', 'names', { body: { names: ['http'] } }),
  list(`GET ${repo}/issues`, 'issue', 'title', { query: { state: 'open', labels: 'bug' } }),
  one(`POST ${repo}/issues`, 'issue', 'number', { body: { title: 'Frayed', labels: ['bug'] } }),
  one(`GET ${repo}/issues/{issue_number}`, 'issue', 'state'),
  one(`POST ${repo}/issues/{issue_number}/comments`, 'issue-comment', 'id', {
    body: { body: 'Seen' },
  }),
  one(`POST ${repo}/issues/{issue_number}/reactions`, 'reaction', 'id', {
    body: { content: '+1' },
  }),
  one(`POST ${repo}/labels`, 'label', 'color', { body: { name: 'bug', color: 'ff0000' } }),
  empty(`DELETE ${repo}/labels/{name}`),
  list(`GET ${repo}/milestones`, 'milestone', 'due_on', { query: { sort: 'due_on' } }),
  list(`GET ${repo}/pulls`, 'pull-request-simple', 'head', { query: { base: 'main' } }),
  one(`POST ${repo}/pulls`, 'pull-request', 'number', { body: { head: 'fix', base: 'main' } }),
  list(`GET ${repo}/pulls/{pull_number}/files`, 'diff-entry', 'filename'),
  one(`PUT ${repo}/pulls/{pull_number}/merge`, 'pull-request-merge-result', 'merged', {
    body: { merge_method: 'squash' },
  }),
  one(`POST ${repo}/pulls/{pull_number}/reviews`, 'pull-request-review', 'state', {
    body: { event: 'APPROVE' },
  }),
  list(`GET ${repo}/commits`, 'commit', 'sha', { query: { path: 'src' } }),
  one(`GET ${repo}/community/profile`, 'community-profile', 'health_percentage'),
  one(`GET ${repo}/branches/{branch}`, 'branch-with-protection', 'protected'),
  one(`POST ${repo}/git/refs`, 'git-ref', 'object', { body: { ref: 'refs/heads/a', sha: 'abc' } }),
  one(`GET ${repo}/git/trees/{tree_sha}`, 'git-tree', 'tree', { query: { recursive: '1' } }),
  one(`PUT ${repo}/contents/{path}`, 'file-commit', 'commit', {
    body: { message: 'Add', content: 'YQ==' },
  }),
  one(`POST ${repo}/statuses/{sha}`, 'status', 'state', { body: { state: 'success' } }),
  one(`POST ${repo}/releases`, 'release', 'upload_url', { body: { tag_name: 'v1.0.0' } }),
  one(`GET ${repo}/actions/runs/{run_id}`, 'workflow-run', 'conclusion'),
  one(`GET ${repo}/check-runs/{check_run_id}`, 'check-run', 'status'),
  list(`GET ${repo}/deployments`, 'deployment', 'environment'),
  list(`GET ${repo}/dependabot/alerts`, 'dependabot-alert', 'dependency', {
    query: { scope: 'runtime' },
  }),
  one(`GET ${repo}/traffic/views`, 'view-traffic', 'uniques', { query: { per: 'week' } }),
  call(
    'GET /search/repositories',
    `{ total_count: number; incomplete_results: boolean; items: S['repo-search-result-item'][] }`,
    '.items',
    { query: { q: 'http', sort: 'stars' } },
  ),
];

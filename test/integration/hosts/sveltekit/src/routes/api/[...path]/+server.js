// The app's own API, which passes each request on.
export async function fallback({ request, params, url }) {
  const { method, headers } = request;
  const answer = await fetch(`${process.env.API_URL}/${params.path}${url.search}`, {
    method,
    headers: { authorization: headers.get('authorization') ?? '' },
    body: method === 'GET' ? undefined : await request.text(),
  });
  return new Response(answer.body, answer);
}

import { nodeTransport } from 'hawser/node';
import { connection } from 'next/server';
import { api } from '../../lib/api.js';

const direct = api.transport(nodeTransport());

export async function GET() {
  await connection();
  const refusal = await direct.options({ cache: 'no-store' }).get('/count/transport').catch(String);
  return Response.json({ refusal, ...(await direct.get('/count/transport').json()) });
}

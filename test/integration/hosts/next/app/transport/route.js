import { nodeTransport } from 'hawser/node';
import { connection } from 'next/server';
import { api } from '../../lib/api.js';

const direct = api.transport(nodeTransport());

export async function GET() {
  await connection();
  return Response.json(await direct.options({ cache: 'no-store' }).get('/count/transport').json());
}

// Dies of a failed call, so that the runtime prints the error in its own way.
import process from 'node:process';
import { host, plan } from '../suite/host.mjs';

Object.assign(host, JSON.parse(process.argv.at(-1)));
if (host.traits.includes('nodeTransport')) {
  host.transport = (await import('hawser/node')).nodeTransport();
}
const { api } = await plan({ end: 'reset' });
api.query({ key: host.secret }).auth(host.secret).get().text();

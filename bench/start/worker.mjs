import { query, user } from '../job.mjs';
import { clients } from './clients.mjs';

const [name, origin] = process.argv.slice(2);
const startedAt = performance.now();
const send = await clients[name]();
const loadedAt = performance.now();
const { id } = await send(`${origin}/user?${new URLSearchParams(query)}`);
const endedAt = performance.now();
if (id !== user.id) throw new Error(`${name} gave a wrong result`);
process.send({ load: loadedAt - startedAt, call: endedAt - loadedAt });

import { FULL } from '../build.js';

/** Whether this runtime is workerd, as in Cloudflare Workers. */
export const isWorkerd = (): boolean => FULL && 'WebSocketPair' in globalThis;

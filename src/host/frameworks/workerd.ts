/** Whether this runtime is workerd, as in Cloudflare Workers. A bundler that is not told so gives it the small build. */
export const isWorkerd = (): boolean => 'WebSocketPair' in globalThis;

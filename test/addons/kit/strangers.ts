// A retry addon and a transport, written from docs/writing-addons.md and with public names alone.
import { request as httpRequest } from 'node:http';
import { Readable } from 'node:stream';
import { discard, isForceRetryError, isResponse, isStream, onAbort, stop, wait } from 'hawser/kit';

export const ownRetry = (limit = 2) => ({
  name: 'retry',
  middleware: {
    async retry(original, next, call) {
      let request = original;
      for (let retryCount = 1; ; retryCount++) {
        const state = { request, retryCount };
        try {
          state.response = await next(request);
          if (state.response.status < 500) return state.response;
        } catch (error) {
          if (!call.owns(error) || original.signal?.aborted) throw error;
          state.error = error;
        }
        const giveUp = () => state.response ?? Promise.reject(state.error);
        if (retryCount > limit || isStream(original.body)) return giveUp();

        const delay = (isForceRetryError(state.error) && state.error.options.delay) || 1;
        for (const addon of call.settings.addons) addon.onRetry?.({ ...state, delay }, call);
        await wait(delay, original.signal);
        request = { ...original, headers: { ...original.headers }, attempt: retryCount };
        for (const addon of call.settings.addons) {
          const result = (await addon.beforeRetry?.({ ...state, request }, call)) ?? request;
          if (result === stop) return giveUp();
          if (isResponse(result)) return result;
          request = result;
        }
        discard(state.response);
      }
    },
  },
});

/** On node:http. It follows no redirect, and sends only what `Response` can turn into bytes. */
export function ownTransport(traits = {}) {
  async function transport(url, { method, headers, body, signal, onUploadProgress }) {
    const bytes = Buffer.from(await new Response(body).arrayBuffer());
    const incoming = await new Promise((resolve, reject) => {
      const outgoing = httpRequest(url, { method, headers }, resolve).on('error', reject);
      outgoing.on(
        'close',
        onAbort(signal, (reason) => outgoing.destroy(reason)),
      );
      if (!bytes.length) return void outgoing.end();
      outgoing.write(bytes.subarray(0, 3), () => {
        onUploadProgress?.(Math.min(3, bytes.length), bytes.length);
        outgoing.end(bytes.subarray(3));
      });
    });
    const pairs = Object.entries(incoming.headersDistinct).flatMap(([name, values]) =>
      values.map((value) => [name, value]),
    );
    return new Response(Readable.toWeb(incoming), { status: incoming.statusCode, headers: pairs });
  }
  return Object.assign(transport, traits);
}

import { checkFunction } from '../../src/check.js';
import { FULL } from '../../src/host/build.js';
import { isHop } from '../../src/host/redirects/follow.js';
import type { Addon, CallInfo, HawserRequest, Next } from '../../src/index.js';
import { PROGRESS_ORDER } from '../common/orders.js';
import { watchUpload } from '../common/uploads.js';
import { meterDownload } from './download.js';
import { Meter, type Progress, type ProgressListener } from './meter.js';

export type { Progress, ProgressListener };

/** The methods that `progress()` adds. A later listener replaces an earlier one. */
export interface ProgressMethods {
  /**
   * Reports on the body of a successful response, as it is read.
   * @example api.onDownload(({ percent }) => bar.update(percent)).get('/file').blob()
   */
  onDownload(listener: ProgressListener): this;
  /** Reports on the request's body. In a browser, real figures need `xhrTransport()`. */
  onUpload(listener: ProgressListener): this;
}

/** What `progress()` adds to the type of a client. */
export interface WithProgress {
  methods?: ProgressMethods;
}

/** The type of `progress()`. */
export type ProgressAddon = Addon<WithProgress>;

const download = Symbol.for('hawser.onDownload');
const upload = Symbol.for('hawser.onUpload');

/** The meter of each call's latest upload, which goes on when its body follows a redirect. */
const meters = /* @__PURE__ */ new WeakMap<CallInfo, Meter>();

async function meterUpload(
  request: HawserRequest,
  next: Next,
  call: CallInfo,
  listener: ProgressListener,
): Promise<Response> {
  let meter = FULL && isHop in request.options ? meters.get(call) : undefined;
  const response = await next(
    await watchUpload(request, (size) => (meter ??= new Meter(listener, size))),
  );
  const isSentAgain = FULL && [307, 308].includes(response.status) && !request.options.redirect;
  if (meter && FULL) meters.set(call, meter);
  if (!isSentAgain) meter?.finish();
  return response;
}

/** Adds `.onDownload()` and `.onUpload()`. */
export const progress = (): ProgressAddon => ({
  name: 'progress',
  order: PROGRESS_ORDER,
  identity: '',
  methods: {
    onDownload(listener) {
      return this.context({ [download]: checkFunction(listener, 'onDownload') });
    },
    onUpload(listener) {
      return this.context({ [upload]: checkFunction(listener, 'onUpload') });
    },
  },
  middleware: {
    // This far out, a body that is cached, shared or resumed is reported as one download.
    async retry(request, next, call) {
      const listener = request.context[download] as ProgressListener | undefined;
      const response = await next(request);
      return listener && call.accepts(response)
        ? meterDownload(request, response, listener)
        : response;
    },
    network(request, next, call) {
      const listener = request.context[upload] as ProgressListener | undefined;
      return listener ? meterUpload(request, next, call, listener) : next(request);
    },
  },
});

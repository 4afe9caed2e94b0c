import { type CallInfo, originOf } from '../../src/index.js';

/** Whether a URL is on the origin that the call was made to, wherever middleware or a redirect led. */
export const isOwnOrigin = (url: string, call: CallInfo): boolean =>
  originOf(url) === originOf(call.settings.target.path);

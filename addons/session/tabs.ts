// A page cannot see its cookie change. So the tabs tell each other when it has been renewed, and when it is another user's.

type News = { renewed: string; signedOut?: undefined } | { signedOut: string; renewed?: undefined };

let channel: BroadcastChannel | undefined;
/** Each has an entry for each session that this tab has used. */
const renewals = /* @__PURE__ */ new Map<string, number>();
const signIns = /* @__PURE__ */ new Map<string, AbortController>();

function hear({ data: { renewed, signedOut } }: MessageEvent<News>): void {
  if (signedOut !== undefined) {
    signIns.get(signedOut)?.abort();
    signIns.delete(signedOut);
  } else if (renewals.has(renewed)) renewals.set(renewed, renewals.get(renewed)! + 1);
}

const open = (): BroadcastChannel =>
  (channel ??= Object.assign(new BroadcastChannel('hawser.session'), { onmessage: hear }));

export const tellOtherTabs = (news: News): void => open().postMessage(news);

/** How often other tabs have renewed a session, since this was first asked. */
export function renewalsElsewhere(name: string): number {
  open();
  if (!renewals.has(name)) renewals.set(name, 0);
  return renewals.get(name)!;
}

/** Aborts when another tab signs the user out, or another in. */
export function nextSignOutElsewhere(name: string): AbortSignal {
  open();
  if (!signIns.has(name)) signIns.set(name, new AbortController());
  return signIns.get(name)!.signal;
}

/** The options by which node-fetch, got and axios are given an `http.Agent`. */
const AGENT_OPTIONS = ['agent', 'httpAgent', 'httpsAgent'];

/**
 * Refuses an agent or a proxy among a request's options, for a transport that would ignore it. The request
 * would go round its proxy, or without its certificate, and nobody would know.
 * @param takesProxy Bun's `fetch` has an option of that name.
 */
export function refuseAgent(options: object, takesProxy = false): void {
  const given = options as Record<string, unknown>;
  const name = AGENT_OPTIONS.find((option) => given[option]);
  if (name)
    throw new TypeError(
      `The option "${name}" would be ignored. Use .transport(agentTransport({ http, https })), from hawser/node.`,
    );
  if (given.proxy && !takesProxy)
    throw new TypeError(
      'The option "proxy" would be ignored. Use .transport(nodeTransport({ proxy })), from hawser/node.',
    );
}

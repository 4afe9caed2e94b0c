import { hawser } from 'hawser';

/** The client for tests against a real server: the one place that chooses their transport. */
export const client = (base?: string | URL) => hawser(base);

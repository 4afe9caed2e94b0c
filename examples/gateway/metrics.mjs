// The gateway's Prometheus metrics. Gauges are read when they are scraped.
import { breakerStats, limitStats } from 'hawser/addons';
import { transportStats } from 'hawser/node';
import { Gauge, Histogram, register } from 'prom-client';

/** @param read Gives pairs of a label's value and a number. */
const gauge = (name, help, label, read) =>
  new Gauge({
    name,
    help,
    labelNames: [label],
    collect() {
      this.reset();
      for (const [key, value] of read()) this.labels(key).set(value);
    },
  });

export function createMetrics({ transport, limiting, breaking }) {
  gauge('upstream_waiting', "Calls in a tenant's queue", 'tenant', () =>
    limitStats(limiting).map(({ key, waiting }) => [key, waiting]),
  );
  gauge('upstream_circuit_open', 'Whether a replica is being avoided', 'origin', () =>
    breakerStats(breaking).map(({ key, state }) => [key, Number(state !== 'closed')]),
  );
  gauge('upstream_connections', 'Open connections', 'origin', () =>
    transportStats(transport).map(({ origin, connections }) => [origin, connections]),
  );
  const calls = new Histogram({
    name: 'upstream_seconds',
    help: 'Whole calls',
    labelNames: ['route', 'status'],
  });
  const phases = new Histogram({
    name: 'upstream_phase_seconds',
    help: 'Phases of requests',
    labelNames: ['phase', 'address'],
  });

  return {
    text: () => register.metrics(),
    observe({ template = 'other', response, duration, attempts }) {
      calls.labels(template, String(response?.status ?? 'none')).observe(duration / 1000);
      for (const { address = 'unknown', ...attempt } of attempts)
        for (const [phase, ms] of Object.entries(attempt.phases ?? {}))
          phases.labels(phase, address).observe(ms / 1000);
    },
  };
}

import { peers, workloads, wrappers } from './workloads.mjs';

export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  return (sorted[Math.floor(middle)] + sorted[Math.ceil(middle)]) / 2;
}

export const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;

/** Compares within each round, so that a slow spell of the machine cancels out. */
export const ratiosOf = (rates, name, base) =>
  rates[name].map((rate, round) => rate / rates[base][round]);

/**
 * Compares the totals of turns that were taken in alternation. A turn holds only one or two garbage
 * collections, so a median of turns would jump with whichever count is more common.
 */
const ratioOf = (figures, name, base) => mean(figures[name]) / mean(figures[base]);

/** Two standard errors of a ratio, from how it differs between the sets of processes. */
function marginOf(sets, name, base) {
  if (sets.length < 2) return undefined;
  const ratios = sets.map(({ rates }) => ratioOf(rates, name, base));
  const middle = mean(ratios);
  return 2 * Math.sqrt(mean(ratios.map((ratio) => (ratio - middle) ** 2)) / (sets.length - 1));
}

export const times = (ratio) => `${ratio.toFixed(2)}×`;

const smallGetTargets = [
  { name: 'twin', against: ['hawser-node'], must: 0.95, most: 1.05 },
  { name: 'hawser-node', against: ['undici'], must: 0.8 },
  { name: 'hawser-retry', against: ['undici'], must: 0.6 },
  { name: 'hawser-stack', against: ['undici'], must: 0.45 },
  { name: 'hawser-node', against: wrappers, must: 3.5 },
  { name: 'hawser-agent', against: ['got'], must: 1 },
  { name: 'hawser-agent', against: ['axios'], must: 1 },
  { name: 'hawser', against: wrappers, must: 0.9 },
];
const otherTargets = [{ name: 'hawser-node', against: peers, must: 1 }];

/** The figure that the table of speeds shows for a contender. */
export function speedOf(workload, rates, name) {
  const { base } = workloads[workload];
  return ratioOf(rates, name, rates[base] ? base : Object.keys(rates)[0]);
}

/** A row for each of the workload's targets whose two sides ran. Of several rivals, the fastest counts. */
export function judge(workload, { rates, cpus, sets }) {
  const targets = workload === 'get' ? smallGetTargets : otherTargets;
  return targets.flatMap(({ name, against, must, most = Infinity }) => {
    const [rival] = against
      .filter((one) => rates[one])
      .sort((a, b) => speedOf(workload, rates, b) - speedOf(workload, rates, a));
    if (!rates[name] || !rival) return [];
    const ratio = ratioOf(rates, name, rival);
    const margin = marginOf(sets, name, rival);
    const among = against === peers ? ' (fastest peer)' : ' (fastest wrapper)';
    return {
      Ratio: `${name} / ${rival}${against.length > 1 ? among : ''}`,
      'By calls': times(ratio) + (margin ? ` ± ${margin.toFixed(2)}` : ''),
      'By CPU': times(ratioOf(cpus, rival, name)),
      Target: most < Infinity ? `${must} to ${most}` : times(must),
      Met: ratio >= must && ratio <= most ? 'yes' : 'NO',
    };
  });
}

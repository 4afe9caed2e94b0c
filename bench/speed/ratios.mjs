import { peers } from './workloads.mjs';

export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  return (sorted[Math.floor(middle)] + sorted[Math.ceil(middle)]) / 2;
}

/** Compares within each round, so that a slow spell of the machine cancels out. */
export const ratiosOf = (rates, name, base) =>
  rates[name].map((rate, round) => rate / rates[base][round]);

export const times = (ratio) => `${ratio.toFixed(2)} ×`;

const PEER = 'the fastest peer';
const smallGetTargets = [
  { name: 'hawser', base: 'fetch', must: 0.9, aim: 1 },
  { name: 'hawser', base: PEER, must: 1 },
  { name: 'hawser-node', base: PEER, must: 3, aim: 5 },
  { name: 'hawser-node', base: 'undici', must: 0.8, aim: 1 },
];
const otherTargets = [{ name: 'hawser-node', base: PEER, must: 1 }];

/** A row for each of the workload's targets whose two sides ran. */
export function judge(workload, rates) {
  const [fastest] = peers
    .filter((peer) => rates[peer])
    .sort((a, b) => median(ratiosOf(rates, b, a)) - 1);
  return (workload === 'get' ? smallGetTargets : otherTargets).flatMap((target) => {
    const { name, must, aim } = target;
    const base = target.base === PEER ? fastest : target.base;
    if (!rates[name] || !rates[base]) return [];
    const ratios = ratiosOf(rates, name, base);
    return {
      Ratio: `${name} / ${base}${target.base === PEER ? ' (fastest peer)' : ''}`,
      Median: times(median(ratios)),
      Range: `${Math.min(...ratios).toFixed(2)} to ${Math.max(...ratios).toFixed(2)}`,
      Target: times(must),
      Aim: aim ? times(aim) : '',
      Met: median(ratios) >= must ? 'yes' : 'NO',
    };
  });
}

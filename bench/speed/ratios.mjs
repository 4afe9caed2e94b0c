import { peers, workloads, wrappers } from './workloads.mjs';

export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  return (sorted[Math.floor(middle)] + sorted[Math.ceil(middle)]) / 2;
}

/** Compares within each round, so that a slow spell of the machine cancels out. */
export const ratiosOf = (rates, name, base) =>
  rates[name].map((rate, round) => rate / rates[base][round]);

export const times = (ratio) => `${ratio.toFixed(2)}×`;

const smallGetTargets = [
  { name: 'twin', against: ['hawser-node'], must: 0.95, most: 1.05 },
  { name: 'hawser-node', against: ['undici'], must: 0.9, aim: 1.2 },
  { name: 'hawser-node', against: peers, must: 3, aim: 5 },
  { name: 'hawser', against: wrappers, must: 0.95, aim: 1.05 },
  { name: 'lite', against: wrappers, must: 1, aim: 1.1 },
  { name: 'hawser-retry', against: ['hawser-node'], must: 0.85, aim: 0.95 },
];
const otherTargets = [{ name: 'hawser-node', against: peers, must: 1 }];

/** The figure that the table of speeds shows for a contender. */
export function speedOf(workload, rates, name) {
  const { base } = workloads[workload];
  return median(ratiosOf(rates, name, rates[base] ? base : Object.keys(rates)[0]));
}

/** A row for each of the workload's targets whose two sides ran. Of several rivals, the fastest counts. */
export function judge(workload, { rates, cpus }) {
  const targets = workload === 'get' ? smallGetTargets : otherTargets;
  return targets.flatMap(({ name, against, must, most = Infinity, aim }) => {
    const [rival] = against
      .filter((one) => rates[one])
      .sort((a, b) => speedOf(workload, rates, b) - speedOf(workload, rates, a));
    if (!rates[name] || !rival) return [];
    const ratio = median(ratiosOf(rates, name, rival));
    const among = against === peers ? ' (fastest peer)' : ' (fastest wrapper)';
    return {
      Ratio: `${name} / ${rival}${against.length > 1 ? among : ''}`,
      'By calls': times(ratio),
      'By CPU': times(median(ratiosOf(cpus, rival, name))),
      Target: most < Infinity ? `${must} to ${most}` : times(must),
      Aim: aim ? times(aim) : '',
      Met: ratio >= must && ratio <= most ? 'yes' : 'NO',
    };
  });
}

import { arch, availableParallelism, cpus, totalmem, type } from 'node:os';

export const machine = [
  cpus()[0]?.model,
  `${availableParallelism()} cores`,
  `${Math.round(totalmem() / 2 ** 30)} GiB`,
  `${type()} ${arch()}`,
].join(', ');

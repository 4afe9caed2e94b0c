import { expect } from '@jest/globals';

/** A listener that keeps what it hears in `reports`. */
export function recorder() {
  const reports = [];
  return { reports, listener: (report) => reports.push(report) };
}

/** Checks one transfer: from 0, never back or too far, and 1 at the end alone. */
export function expectComplete(reports, transferredBytes, totalBytes = transferredBytes) {
  expect(reports[0]).toMatchObject({ percent: 0, transferredBytes: 0 });
  expect(reports.at(-1)).toEqual({ percent: 1, transferredBytes, totalBytes });
  expect(reports.filter(({ percent }) => percent >= 1)).toHaveLength(1);
  for (const key of ['percent', 'transferredBytes']) {
    const values = reports.map((report) => report[key]);
    expect(values).toEqual([...values].sort((a, b) => a - b));
  }
}

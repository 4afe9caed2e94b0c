// Stands in for src/host/build.ts.
export const FULL = false;

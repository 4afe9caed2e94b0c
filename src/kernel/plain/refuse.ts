import { check } from '../../check.js';

/** Refuses what only the careful parts can do, and says where to find them. */
export const needsHawser = (isAsked: unknown, subject: string): void =>
  check(!isAsked, subject, 'used with hawser, not hawser/core');

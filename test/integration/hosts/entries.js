// The three entries, each with the `retry` that its users would take.
import { hawser } from 'hawser';
import { retry } from 'hawser/addons';
import { hawser as core, retry as coreRetry } from 'hawser/core';
import { hawser as lite } from 'hawser/lite';

export const entries = {
  hawser: { hawser, retry },
  lite: { hawser: lite, retry },
  core: { hawser: core, retry: coreRetry },
};

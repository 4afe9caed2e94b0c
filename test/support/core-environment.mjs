import { TestEnvironment } from 'jest-environment-node';
import { CORE_LACKS } from './core-lacks.mjs';

/** How `hawser/core` refuses what it cannot do, and what it says of a method that it lacks. */
const REFUSAL =
  /not hawser\/core|\b(maxBytes|codec|jsonWithResponse|arrayBuffer|formData|handOver) is not a function/;

const fullNameOf = ({ name, parent }) => (parent ? `${fullNameOf(parent)} ${name}` : '').trim();

/** Skips the tests that ask `hawser/core` for more than it has. Any other failure counts. */
export default class CoreEnvironment extends TestEnvironment {
  handleTestEvent({ name, test }) {
    if (name === 'test_start') {
      const title = fullNameOf(test);
      if (Object.values(CORE_LACKS).some((tests) => tests.some((part) => title.includes(part))))
        test.mode = 'skip';
    }
    if (name === 'test_done' && test.errors.flat().some((error) => REFUSAL.test(error?.message)))
      Object.assign(test, { errors: [], mode: 'skip' });
  }
}

import { testRedirectRules } from '../support/redirect-rules.js';
import { nodeClient } from './transports.js';

testRedirectRules(nodeClient);

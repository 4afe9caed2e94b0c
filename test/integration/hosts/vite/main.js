// The tests call these in the page.
import * as addons from 'hawser/addons';
import { entries } from '../entries.js';
import * as manual from './api.js';

Object.assign(globalThis, { addons, entries, manual });

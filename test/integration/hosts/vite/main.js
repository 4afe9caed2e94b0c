// The tests call these in the page.
import { hawser } from 'hawser';
import * as addons from 'hawser/addons';
import * as manual from './api.js';

Object.assign(globalThis, { addons, hawser, manual });

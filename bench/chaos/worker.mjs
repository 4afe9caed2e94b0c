// One trial. It prints its report and must then end by itself.
import { createHawser } from './hawser.mjs';
import { peers } from './peers.mjs';
import { runTrial } from './trial.mjs';

const settings = JSON.parse(process.argv[2]);

async function runHawser() {
  const { hawser, isHawserError } = await import('../../dist/node/src/index.js');
  const addons = await import('../../dist/node/addons/index.js');
  const node =
    settings.transport === 'node' && (await import('../../dist/node/addons/node/index.js'));
  const clientFor = (origin) =>
    node ? hawser(origin).transport(node.nodeTransport()) : hawser(origin);
  return runTrial((origin) => createHawser(clientFor(origin), addons, settings), {
    ...settings,
    isExpected: isHawserError,
  });
}

const runPeer = () => runTrial((origin) => peers[settings.peer](origin, settings), settings);

console.log(JSON.stringify(await (settings.peer ? runPeer() : runHawser())));
// A peer is not held to ending by itself.
if (settings.peer) process.stdout.write('', () => process.exit());

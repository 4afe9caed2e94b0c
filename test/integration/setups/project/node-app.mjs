import { hawser } from 'hawser';
import { nodeTransport } from 'hawser/node';

hawser(process.argv[2])
  .transport(nodeTransport())
  .get()
  .json()
  .then((body) => console.log(JSON.stringify(body)));

import { hawser } from 'hawser';
import { retry } from 'hawser/addons';

// The test runs the bundle in Node, and gives it the server's address.
hawser(process.argv[2])
  .addon(retry())
  .get()
  .json()
  .then((body) => console.log(JSON.stringify(body)));

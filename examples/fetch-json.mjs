// Prints the JSON at a URL: npm start -- <url>
import { hawser, isHTTPError } from 'hawser';
import { retry, safe } from 'hawser/addons';

const url = process.argv[2];

if (!/^https?:\/\//i.test(url) || !URL.canParse(url)) {
  console.error('Expected a URL that starts with http:// or https://. Usage: npm start -- <url>');
  process.exit(2);
}

const result = await safe(hawser(url).timeout(30_000).addon(retry()).get().json());

if (result.ok) {
  console.log(JSON.stringify(result.data, null, 2) ?? '(empty body)');
} else {
  const { error } = result;
  console.error(`${error.name}: ${error.message}`);
  if (isHTTPError(error) && error.data) console.error(error.data);
  process.exitCode = 1;
}

// `npm start` takes the tour, and `npm start -- <url>` fetches that URL.
await import(process.argv[2] ? './fetch-json.mjs' : './tour.mjs');

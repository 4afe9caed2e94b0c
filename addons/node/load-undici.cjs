// CommonJS, since only `require` is at once synchronous, catchable and visible to bundlers. Inside a
// `try`, they also take it for optional.
//
// The client is loaded by itself where it can be, because undici's main module sets the process's
// global dispatcher.
exports.loadUndici = () => {
  try {
    const { version } = require('undici/package.json');
    if (parseInt(version) < 7) return { version };
    return { version, Client: require('undici/lib/dispatcher/client.js') };
  } catch {
    // This release has moved or hidden the files. If undici is missing, that shows below.
  }
  try {
    return { Client: require('undici').Client, version: versionIfShown() };
  } catch (cause) {
    if (cause.code !== 'MODULE_NOT_FOUND') throw cause;
    throw new Error(
      'nodeTransport() could not load the package undici. Run "npm install undici@7" (version 8 needs Node 22), or use agentTransport().',
      { cause },
    );
  }
};

function versionIfShown() {
  try {
    return require('undici/package.json').version;
  } catch {
    // No release that is known to have faults hides this file.
    return 'unknown';
  }
}

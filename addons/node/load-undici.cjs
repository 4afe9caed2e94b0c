// CommonJS, since only `require` is at once synchronous, catchable and visible to bundlers. Inside a
// `try`, they also take it for optional.
//
// The parts are loaded one by one where they can be, because undici's main module sets the process's
// global dispatcher.
exports.loadUndici = () => {
  try {
    const { version } = require('undici/package.json');
    if (parseInt(version) < 7) return { version };
    return {
      version,
      Agent: require('undici/lib/dispatcher/agent.js'),
      buildConnector: require('undici/lib/core/connect.js'),
    };
  } catch {
    // This release has moved or hidden the files. If undici is missing, that shows below.
  }
  try {
    const { Agent, buildConnector } = require('undici');
    return { version: versionIfShown(), Agent, buildConnector };
  } catch (cause) {
    if (cause.code !== 'MODULE_NOT_FOUND') throw cause;
    throw new Error(
      'nodeTransport() could not load the package undici. Run "npm install undici@7" (version 8 needs Node 22), or pass a dispatcher.',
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

// CommonJS, since only `require` is at once synchronous, catchable and visible to bundlers. Inside a
// `try`, they also take it for optional.
exports.loadUndici = () => {
  try {
    return require('undici');
  } catch (cause) {
    if (cause.code !== 'MODULE_NOT_FOUND') throw cause;
    throw new Error(
      'nodeTransport() could not load the package undici. Run "npm install undici@7" (version 8 needs Node 22), or pass a dispatcher.',
      { cause },
    );
  }
};

// How each runtime is started. `start` resolves, when the suite has ended, with what was printed.
import { execFile } from 'node:child_process';
import { existsSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import puppeteer from 'puppeteer-core';
import { NODE_VERSIONS, nodeBinary } from '../../../scripts/node-binary.mjs';
import { here, installUndici } from './stage.mjs';

const RUN_TIMEOUT = 150_000;

const installed = (path) => join(here, 'node_modules', path);

function execute(program, args, cwd) {
  const env = { DENO_DIR: join(cwd, 'deno'), DENO_NO_UPDATE_CHECK: '1', DO_NOT_TRACK: '1' };
  const options = {
    cwd,
    env: { ...env, NO_COLOR: '1', NODE_EXTRA_CA_CERTS: join(cwd, 'ca.pem') },
    timeout: RUN_TIMEOUT,
  };
  return new Promise((resolve, reject) =>
    execFile(program, args, options, (error, stdout, stderr) => {
      // A number is an exit status. Anything else is a program that is missing or had to be killed.
      if (error && typeof error.code !== 'number') reject(error);
      else resolve({ status: error?.code ?? 0, output: stdout + stderr });
    }),
  );
}

async function executeWell(program, args, cwd) {
  const { status, output } = await execute(program, args, cwd);
  if (status !== 0) throw new Error(`It exited with ${status}:\n${output}`);
  return output;
}

const versionOf = async (program, cwd) =>
  /\d[\d.-]+\w*/.exec(await executeWell(program, ['--version'], cwd))[0];

/** `locate` gives the program's path. It is called only for a runtime that is run, as it may install it. */
function commandLine(name, locate, { flags = [], engine = name, undici } = {}) {
  return {
    name,
    traits: [engine, 'server', ...(undici ? ['nodeTransport'] : ['fetch'])],
    async start(stage, settings) {
      const program = locate();
      if (undici) installUndici(stage, undici);
      const argsFor = (file) => [...flags, `hosts/${file}`, JSON.stringify(settings)];
      const output = await executeWell(program, argsFor('process.mjs'), stage);
      const crash = await execute(program, argsFor('unhandled.mjs'), stage);
      return { version: await versionOf(program, stage), output, crash };
    },
  };
}

const node = (major) => {
  const locate = () => nodeBinary(major);
  const undici = major < 22 ? 7 : 8;
  return [
    commandLine(`node${major}`, locate, { engine: 'node' }),
    commandLine(`node${major}-undici${undici}`, locate, { engine: 'node', undici }),
  ];
};

const workerd = (name, compatibilityDate) => ({
  name,
  traits: ['workerd', 'server', 'fetch'],
  async start(stage, settings) {
    const config = `using Workerd = import "/workerd/workerd.capnp";
      const config :Workerd.Config = (services = [
        (name = "suite", worker = (
          modules = [(name = "worker", esModule = embed "worker.bundle.mjs")],
          compatibilityDate = "${compatibilityDate}",
          bindings = [
            (name = "settings", json = ${JSON.stringify(JSON.stringify(settings))}),
            (name = "self", service = "suite"),
          ],
        )),
        (name = "internet", network = (allow = ["127.0.0.1/32"])),
      ]);`;
    writeFileSync(join(stage, 'hosts/workerd.capnp'), config);
    const program = installed('workerd/bin/workerd');
    const output = await executeWell(program, ['test', 'hosts/workerd.capnp'], stage);
    return { version: await versionOf(program, stage), output };
  },
});

/** A browser runs the suite on each build. */
const browser = (name, ...rest) => [
  inPage(name, ['browser', 'fetch'], 'page.html', ...rest),
  inPage(`${name}-small`, [name, 'browser', 'fetch', 'small'], 'small.html', ...rest),
];

const inPage = (name, traits, file, command, optionsFor) => ({
  name,
  traits,
  async start(_, settings) {
    const paths = process.env.PATH.split(delimiter).map((folder) => join(folder, command));
    const executablePath = paths.find((path) => existsSync(path));
    if (!executablePath) throw new Error(`${command} is not on the PATH. Install that package.`);
    const options = { executablePath, timeout: RUN_TIMEOUT, protocolTimeout: RUN_TIMEOUT };
    const instance = await puppeteer.launch({ ...options, ...optionsFor(new URL(settings.proxy)) });
    try {
      const page = await instance.newPage();
      const query = new URLSearchParams({ settings: JSON.stringify(settings) });
      await page.goto(`${settings.origin}/hosts/${file}?${query}`, { timeout: RUN_TIMEOUT });
      await page.evaluate('globalThis.finished');
      return { version: /[\d.]+/.exec(await instance.version())[0] };
    } finally {
      await instance.close();
    }
  },
});

export const runtimes = [
  ...Object.keys(NODE_VERSIONS).map(Number).flatMap(node),
  commandLine('bun', () => installed('bun/bin/bun.exe'), { flags: ['--no-install'] }),
  commandLine('deno', () => installed('deno/deno'), {
    flags: ['run', '--cached-only', '--node-modules-dir=manual', '--allow-net=127.0.0.1'],
  }),
  workerd('workerd', '2026-12-01'),
  // A date at which a worker had nothing of Node's unless it asked.
  workerd('workerd-old', '2026-01-01'),
  ...browser('chromium', 'chromium', (proxy) => ({
    args: [
      // Its sandbox does not start as root or in most containers, and it opens only our own page.
      '--no-sandbox',
      `--proxy-server=${proxy.origin}`,
      '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
    ],
  })),
  ...browser('firefox', 'firefox-esr', (proxy) => ({
    browser: 'firefox',
    extraPrefsFirefox: {
      'network.proxy.type': 1,
      'network.proxy.http': proxy.hostname,
      'network.proxy.http_port': Number(proxy.port),
      'network.proxy.ssl': proxy.hostname,
      'network.proxy.ssl_port': Number(proxy.port),
      'network.proxy.failover_direct': false,
      'network.proxy.allow_bypass': false,
      'network.dns.disabled': true,
      'network.trr.mode': 5,
    },
  })),
];

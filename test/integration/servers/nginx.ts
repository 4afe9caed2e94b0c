import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { freePort, startServer } from './start-server.js';

/** Writes a certificate authority, and a server and a client certificate that it signed. */
function makeCertificates(folder: string) {
  const make = (name: string, extra = '') => {
    const key = `-newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout ${name}.key`;
    const command = `req -x509 -days 2 -subj /CN=${name} ${key} -out ${name}.pem ${extra}`;
    execFileSync('openssl', command.trim().split(' '), { cwd: folder, stdio: 'pipe' });
  };
  const signed = '-CA ca.pem -CAkey ca.key -addext basicConstraints=CA:FALSE';
  make('ca');
  make('server', `${signed} -addext subjectAltName=IP:127.0.0.1`);
  make('client', signed);
}

const configuration = (port: number, securePort: number, shortPort: number) => `
  daemon off;
  master_process off;
  pid nginx.pid;
  events {}
  http {
    access_log off;
    ${['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map((name) => `${name}_temp_path temp;`).join(' ')}
    types { application/json json; }
    default_type application/octet-stream;
    gzip on;
    gzip_types application/json;
    server {
      listen 127.0.0.1:${securePort} ssl http2;
      listen 127.0.0.1:${port};
      ssl_certificate server.pem;
      ssl_certificate_key server.key;
      ssl_client_certificate ca.pem;
      ssl_verify_client optional;
      root files;
      location = /about {
        return 200 '{"protocol":"$server_protocol","client":"$ssl_client_s_dn","via":"$http_via"}';
      }
      location = /moved { return 302 /about; }
      location /dav/ { dav_methods PUT DELETE; create_full_put_path on; client_max_body_size 0; }
    }
    server {
      listen 127.0.0.1:${shortPort} ssl http2;
      ssl_certificate server.pem;
      ssl_certificate_key server.key;
      keepalive_requests 10;
      root files;
      location / { return 200 '$connection $connection_requests'; }
      location /dav/ { dav_methods PUT; create_full_put_path on; }
    }
  }
`;

/**
 * Runs nginx with plain HTTP at `url`, and TLS with HTTP/2 at `secureUrl`. It serves whatever is
 * written to the folder `files`, gzipped if it is .json, describes the request at /about, and takes
 * a PUT under /dav/. At `shortLivedUrl` it closes a connection after ten requests.
 */
export async function startNginx() {
  const folder = mkdtempSync(join(tmpdir(), 'hawser-nginx-'));
  const files = join(folder, 'files');
  mkdirSync(files);
  makeCertificates(folder);
  const [securePort, shortPort] = [await freePort(), await freePort()];
  const server = await startServer('/usr/sbin/nginx', (port) => {
    writeFileSync(join(folder, 'nginx.conf'), configuration(port, securePort, shortPort));
    return ['-p', folder, '-c', 'nginx.conf', '-e', 'stderr'];
  });
  const read = (name: string) => readFileSync(join(folder, name), 'utf8');
  return {
    url: server.url,
    secureUrl: `https://127.0.0.1:${securePort}`,
    shortLivedUrl: `https://127.0.0.1:${shortPort}`,
    serverCertificate: { cert: read('server.pem'), key: read('server.key') },
    files,
    ca: read('ca.pem'),
    clientCertificate: { cert: read('client.pem'), key: read('client.key') },
    signal: server.signal,
    async stop() {
      await server.stop();
      rmSync(folder, { recursive: true });
    },
  };
}

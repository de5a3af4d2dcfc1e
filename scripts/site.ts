/** The built site on a plain static server, and a browser for it: for tests and benchmarks. */
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { createServer, type RequestListener } from 'node:http';
import type { AddressInfo } from 'node:net';
import { delimiter, join } from 'node:path';
import sirv from 'sirv';

const FOLDER = '/courses/meg/';

export interface Site {
  url: string;
  /** "GET /path" for each request so far. */
  requests: string[];
  close(): void;
}

/** Serves from a sub-folder, with no special header. `intercept` may answer a request itself. */
export async function serveSite(
  root = 'dist',
  intercept?: (...args: Parameters<RequestListener>) => boolean,
): Promise<Site> {
  const files = sirv(root, { dev: true, etag: true });
  const requests: string[] = [];
  const server = createServer((request, response) => {
    requests.push(`${request.method} ${request.url}`);
    if (intercept?.(request, response)) return;
    if (!request.url?.startsWith(FOLDER)) return void response.writeHead(404).end();
    request.url = request.url.slice(FOLDER.length - 1);
    files(request, response);
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}${FOLDER}`,
    requests,
    close: () => server.close().closeAllConnections(),
  };
}

/** The program named in an environment variable, or else the first of `names` on the PATH. */
export function findProgram(variable: string, names: string[]): string {
  const onPath = names.flatMap((name) =>
    (process.env.PATH ?? '').split(delimiter).map((folder) => join(folder, name)),
  );
  const found = process.env[variable] ?? onPath.find(existsSync);
  if (!found) throw new Error(`Install ${names[0]}, or set ${variable} to its path.`);
  return found;
}

export function chromiumOptions(): { executablePath: string; args: string[] } {
  return {
    executablePath: findProgram('CHROMIUM', ['chromium', 'chromium-browser', 'google-chrome']),
    args: ['--enable-unsafe-swiftshader', '--disable-quic'],
  };
}

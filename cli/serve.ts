/** `qubo-meg serve` */
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { fileURLToPath } from 'node:url';
import type { Command } from 'commander';
import { InputError, messageOf } from '../shared/errors.js';
import { whole } from '../shared/settings.js';
import { parserFor } from './flags.js';
import { print } from './terminal.js';

const SITE = fileURLToPath(new URL('../../dist', import.meta.url));

async function serve({ port, host }: { port: number; host: string }): Promise<void> {
  if (!existsSync(SITE)) throw new InputError(`${SITE}: The site is not built. Run npm run build.`);
  const { default: sirv } = await import('sirv');
  const server = createServer(sirv(SITE, { dev: true, etag: true })).listen(port, host);
  await once(server, 'listening').catch((error: unknown) => {
    throw new InputError(
      `Cannot listen on ${host}:${port} (${messageOf(error)}). Choose another with --port.`,
    );
  });
  print(
    `qubo-meg is at http://${host.includes(':') ? `[${host}]` : host}:${(server.address() as AddressInfo).port}/ (Ctrl+C stops it)`,
  );
}

export function addServe(program: Command): void {
  program
    .command('serve')
    .description('serve the page on this computer')
    .option(
      '--port <number>',
      'the port to listen on; 0 picks a free one',
      parserFor(whole(0, 65535)),
      4173,
    )
    .option('--host <address>', 'the address to listen on', '127.0.0.1')
    .action(serve);
}

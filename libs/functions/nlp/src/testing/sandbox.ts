import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { packageFile } from '#base/installation';

/** A loopback server, and the function that closes it. */
export async function serve(handler) {
  const server = createServer(handler).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  const close = () => new Promise((resolve) => server.close(resolve).closeAllConnections());
  return { port, url: `http://127.0.0.1:${port}`, close };
}

/** A home folder and a free port of its own, and commands that run with them. */
export async function createSandbox() {
  const folder = mkdtempSync(join(tmpdir(), 'corenlp-'));
  const { port, close } = await serve();
  await close();
  const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith('CORENLP_'));
  const home = join(folder, 'home');
  const base = {
    ...Object.fromEntries(inherited),
    PATH: `${join(folder, 'bin')}:${packageFile('bin')}:${process.env.PATH}`,
    DEEPDIVE_HOME: home,
    CORENLP_PORT: String(port),
  };
  const launch = ([command, ...args], env = {}) =>
    spawn(command, args, { cwd: folder, env: { ...base, ...env } });
  const run = async (words, { input = '', env = {} } = {}) => {
    const child = launch(words, env);
    child.stdin.on('error', () => {}).end(input);
    const [stdout, stderr, [status]] = await Promise.all([
      text(child.stdout),
      text(child.stderr),
      once(child, 'close'),
    ]);
    return { stdout, stderr, status };
  };
  const command = (line) => [
    process.execPath,
    packageFile('bin/deepdive'),
    'corenlp',
    ...line.split(' '),
  ];
  const corenlp = (line, options) => run(command(line), options);
  const remove = async () => {
    await corenlp('stop');
    rmSync(folder, { recursive: true });
  };
  return {
    folder,
    home,
    port,
    run,
    corenlp,
    remove,
    launch: (line, env) => launch(command(line), env),
  };
}

export function parseRows(tsj) {
  return tsj
    .split('\n')
    .filter(Boolean)
    .map((line) => line.split('\t').map((field) => JSON.parse(field)));
}

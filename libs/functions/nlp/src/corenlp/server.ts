import { randomUUID } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { describeError, UserError } from '#base/diagnostics';
import { builtFile } from '#base/installation';
import { CoreNlpClient } from './client.js';
import { installedJars } from './install.js';
import {
  isAlive,
  launch,
  recordedServer,
  serverFile,
  terminate,
  type ServerProcess,
} from './server-process.js';
import { documentTimeout, localUrl, namedUrl, serverPort } from './settings.js';
import { withFileLock } from './file-lock.js';

export interface ServerOptions {
  readonly port?: string;
  /** Serve the embedded annotator even if CoreNLP is installed. */
  readonly embedded?: boolean;
  readonly report: (message: string) => void;
}

const START_TIMEOUT = 120_000;

/** Returns once a server has marked up a first sentence. It goes on running afterwards. */
export async function startServer(options: ServerOptions): Promise<void> {
  const { report } = options;
  if (namedUrl()) {
    const named = CoreNlpClient.configured();
    await named.assertRunning();
    return report(`CORENLP_URL names a running server, ${named.address}, so none was started.`);
  }
  const port = serverPort(options.port);
  const client = new CoreNlpClient(localUrl(port));
  // Parallel UDF processes may all ask at once.
  await withFileLock(serverFile(port, 'lock'), async () => {
    if (await client.isRunning(5000))
      return report(`A server is already running at ${client.address}.`);
    const server = recordedServer(port) ?? (await launchServer(port, options));
    try {
      await untilReady(server, client);
    } catch (cause) {
      await terminate(port, server);
      const log = serverFile(port, 'log');
      const tail = readFileSync(log, 'utf8').trimEnd().split('\n').slice(-8).join('\n  ');
      const message = `the server did not start: ${describeError(cause)}\n${log} ends:\n  ${tail}`;
      const hint = /EADDRINUSE|BindException/.test(tail)
        ? 'set CORENLP_PORT to a free port'
        : undefined;
      throw new UserError(message, { cause, hint });
    }
    report(
      `Ready at ${client.address}. To stop it, run: deepdive corenlp stop ${options.port ?? ''}`.trim(),
    );
  });
}

async function launchServer(
  port: number,
  { embedded, report }: ServerOptions,
): Promise<ServerProcess> {
  const marker = `deepdive-${randomUUID()}`;
  const jars = embedded ? undefined : installedJars();
  if (!jars) {
    report(
      embedded
        ? "Serving CoreNLP's API from the embedded annotator."
        : 'CoreNLP is not installed, so the embedded annotator serves its API.\nFor CoreNLP itself, run: deepdive corenlp install',
    );
    const script = builtFile('libs/functions/nlp/src/corenlp/embedded-server.ts');
    return launch(port, process.execPath, [script, String(port), marker], marker);
  }
  report(`Starting CoreNLP from ${jars}. It listens on every network interface.`);
  const args = [
    ...(process.env.CORENLP_JAVAOPTS?.match(/\S+/g) ?? []),
    ...[`-Ddeepdive.server=${marker}`, '-cp', join(jars, '*')],
    'edu.stanford.nlp.pipeline.StanfordCoreNLPServer',
    ...['-port', String(port), '-timeout', String(documentTimeout()), '-maxCharLength', '0'],
  ];
  return launch(port, 'java', args, marker).catch((cause: NodeJS.ErrnoException) => {
    if (cause.code !== 'ENOENT') throw cause;
    throw new UserError('CoreNLP needs java, which is not on the PATH', {
      hint: 'install Java 8 or later, or run: deepdive corenlp start --embedded',
    });
  });
}

async function untilReady(server: ServerProcess, client: CoreNlpClient): Promise<void> {
  const deadline = Date.now() + START_TIMEOUT;
  while (!(await client.isRunning(1000))) {
    await sleep(50);
    if (!isAlive(server)) throw new UserError('it exited');
    if (Date.now() > deadline) throw new UserError(`no answer in ${START_TIMEOUT / 1000} seconds`);
  }
  // Models load on first use, and that is when a missing one or too small a heap shows.
  await client.annotate('The server is ready.');
}

/** Ends the server that `startServer` began, and never any other process. */
export async function stopServer({ port: argument, report }: ServerOptions): Promise<void> {
  const port = serverPort(argument);
  const client = new CoreNlpClient(localUrl(port));
  const server = recordedServer(port);
  if (server) {
    await terminate(port, server);
    report(`Stopped the server at ${client.address}.`);
  } else if (namedUrl()) {
    report('The server that CORENLP_URL names was not started here, so it was left running.');
  } else if (await client.isRunning(5000)) {
    throw new UserError(
      `the server at ${client.address} was not started here, so it was left running`,
      {
        hint: 'stop it as the user who started it, with the same DEEPDIVE_HOME',
      },
    );
  } else {
    report(`No server is running at ${client.address}.`);
  }
}

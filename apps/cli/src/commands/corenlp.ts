import type { Command } from 'commander';
import { note } from '#base/terminal';
import {
  CoreNlpClient,
  installCoreNlp,
  parseTsj,
  sentencesTsj,
  startServer,
  stopServer,
  uniquePort,
} from '#functions/nlp';

const PORT = "the server's port (default: CORENLP_PORT, or else unique-port)";

export function define(command: Command): void {
  command
    .description('Marks up text with CoreNLP or the embedded annotator.')
    .enablePositionalOptions();

  command
    .command('install')
    .description('download and unpack CoreNLP, which needs Java')
    .argument('[zip]', "a release's path or URL (default: CoreNLP 4.5.10 from Stanford, 508 MB)")
    .option('--sha256 <checksum>', "the zip's checksum; needed for any other URL")
    .action((source: string | undefined, { sha256 }: { sha256?: string }) =>
      installCoreNlp({ source, sha256, report: note }),
    );

  command
    .command('start')
    .description('start CoreNLP if it is installed, or else the embedded annotator')
    .argument('[port]', PORT)
    .option('--embedded', 'use the embedded annotator even if CoreNLP is installed')
    .action((port: string | undefined, { embedded }: { embedded?: boolean }) =>
      startServer({ port, embedded, report: note }),
    );

  command
    .command('stop')
    .description('stop the server that start began')
    .argument('[port]', PORT)
    .action((port: string | undefined) => stopServer({ port, report: note }));

  command
    .command('is-running')
    .description('succeed if the server answers')
    .action(() => CoreNlpClient.configured().assertRunning());

  command
    .command('unique-port')
    .description('print a port number that depends only on the names')
    .argument('[names...]', 'any words (default: your user name)')
    .action((names: string[]) => console.log(String(uniquePort(names))));

  const filters = [
    {
      name: 'parse-tsj',
      description: "replace text columns of TSJ rows with CoreNLP's JSON",
      columns: 'as in: docid+ content=nlp -- docid nlp',
      run: parseTsj,
    },
    {
      name: 'sentences-tsj',
      description: "turn CoreNLP's JSON in TSJ rows into a row for each sentence",
      columns: 'as in: docid content:nlp -- docid nlp.index nlp.tokens.word',
      run: sentencesTsj,
    },
  ];
  for (const { name, description, columns, run } of filters) {
    command
      .command(name)
      .description(description)
      .usage('<input columns...> -- <output columns...>')
      .argument('<columns...>', columns)
      // Keeps the -- among the arguments.
      .passThroughOptions()
      .action((words: string[]) =>
        run(words, { input: process.stdin, output: process.stdout, report: note }),
      );
  }
}

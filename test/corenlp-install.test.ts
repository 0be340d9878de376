// CoreNLP itself is not used here: the zip, its host and java are all stand-ins.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { crc32, deflateRawSync } from 'node:zlib';
import { createSandbox, serve } from '../libs/functions/nlp/src/testing/sandbox.js';

function zipOf(files) {
  const littleEndian = (...fields) =>
    Buffer.concat(
      fields.map(([size, value]) =>
        Buffer.from(Array.from({ length: size }, (_, i) => value >>> (8 * i))),
      ),
    );
  let [body, directory] = [Buffer.alloc(0), Buffer.alloc(0)];
  for (const [name, content] of Object.entries(files)) {
    const [path, data] = [Buffer.from(name), deflateRawSync(content)];
    const sizes = [
      [4, crc32(content)],
      [4, data.length],
      [4, content.length],
      [2, path.length],
      [2, 0],
    ];
    const header = littleEndian([2, 20], [2, 0], [2, 8], [4, 0], ...sizes);
    const place = littleEndian([2, 0], [4, 0], [4, 0], [4, body.length]);
    directory = Buffer.concat([
      directory,
      littleEndian([4, 0x02014b50], [2, 20]),
      header,
      place,
      path,
    ]);
    body = Buffer.concat([body, littleEndian([4, 0x04034b50]), header, path, data]);
  }
  const count = [2, Object.keys(files).length];
  const end = littleEndian(
    [4, 0x06054b50],
    [4, 0],
    count,
    count,
    [4, directory.length],
    [4, body.length],
    [2, 0],
  );
  return Buffer.concat([body, directory, end]);
}

const MAIN_JAR = 'stanford-corenlp-9/stanford-corenlp-9.jar';
const ZIP = zipOf({
  [MAIN_JAR]: 'main',
  'stanford-corenlp-9/joda.jar': 'joda',
  'stanford-corenlp-9/README': 'hello',
});
const SHA256 = createHash('sha256').update(ZIP).digest('hex');
const JARS = ['joda.jar', 'stanford-corenlp-9.jar'];

const STAND_IN_JAVA = `
  const args = process.argv.slice(2);
  require('fs').writeFileSync(__dirname + '/arguments.json', JSON.stringify(args));
  require('http')
    .createServer((request, response) => response.end(request.url === '/ping' ? 'pong' : '{"sentences":[],"by":"java"}'))
    .listen(Number(args[args.indexOf('-port') + 1]), '127.0.0.1');`;

let box, jarFolder;
beforeEach(async () => {
  box = await createSandbox();
  jarFolder = join(box.home, 'corenlp', 'jars');
});
afterEach(() => box.remove());

const jars = () => (existsSync(jarFolder) ? readdirSync(jarFolder).sort() : []);

function installZip(zip, options = '') {
  writeFileSync(join(box.folder, 'release.zip'), zip);
  return box.corenlp(`install release.zip ${options}`.trim());
}

function provideJava(script) {
  mkdirSync(join(box.folder, 'bin'));
  writeFileSync(join(box.folder, 'bin', 'java'), `#!${process.execPath}\n${script}`, {
    mode: 0o755,
  });
}

describe('a download', () => {
  const offsetOf = (request) => Number(/\d+/.exec(request.headers.range)[0]);
  async function installFrom(handler, line = `release.zip --sha256 ${SHA256}`) {
    const host = await serve(handler);
    return box.corenlp(`install ${host.url}/${line}`).finally(host.close);
  }
  const sendPart = (response, from, to) => {
    response.writeHead(206, { 'content-length': ZIP.length - from });
    response.write(ZIP.subarray(from, to), () => setTimeout(() => response.destroy(), 100));
  };

  test('goes on from where the connection broke', async () => {
    const offsets = [];
    const { status } = await installFrom((request, response) => {
      offsets.push(offsetOf(request));
      sendPart(response, offsets.at(-1), offsets.at(-1) + 200);
    });
    expect([status, offsets, jars()]).toEqual([0, [0, 200, 400], JARS]);
  });

  test.each([
    ['goes on in a later run', (response, from) => response.writeHead(206).end(ZIP.subarray(from))],
    ['starts again if the host ignores ranges', (response) => response.end(ZIP)],
  ])('%s', async (_, finish) => {
    const broken = await installFrom((request, response) =>
      offsetOf(request) === 0 ? sendPart(response, 0, 100) : response.writeHead(503).end(),
    );
    expect(broken).toMatchObject({ status: 1, stderr: expect.stringContaining('run this again') });
    const offsets = [];
    await installFrom((request, response) => {
      offsets.push(offsetOf(request));
      finish(response, offsetOf(request));
    });
    expect([offsets, jars()]).toEqual([[100], JARS]);
  });

  test('that claims to be the pinned release but is not is thrown away', async () => {
    const { stderr } = await installFrom(
      (_, response) => response.end(ZIP),
      'stanford-corenlp-4.5.10.zip',
    );
    expect(stderr).toContain(`has SHA-256 ${SHA256}, not 76a04089`);
    expect(readdirSync(join(box.home, 'corenlp'))).toEqual([]);
  });

  test('needs a checksum, and a file that exists', async () => {
    const missing = (_, response) => response.writeHead(404).end();
    expect((await installFrom(missing, 'other.zip')).stderr).toContain('give it with --sha256');
    expect((await installFrom(missing)).stderr).toContain('answered 404');
  });

  test('is skipped when CoreNLP is installed', async () => {
    await installZip(ZIP);
    // Without fetch, even a regression cannot reach the real host.
    const env = { NODE_OPTIONS: '--no-experimental-fetch' };
    expect((await box.corenlp('install', { env })).stderr).toContain('already installed');
  });
});

describe('a local zip', () => {
  const damaged = (offset) => Buffer.from(ZIP).fill(0xff, offset, offset + 1);
  test.each([
    ['is no zip', Buffer.from('<html>Not found</html>'), '', 'could not unpack'],
    ['is cut short', ZIP.subarray(0, 200), '', 'could not unpack'],
    ['has data that does not inflate', damaged(30 + MAIN_JAR.length), '', 'could not unpack'],
    ['has data that was altered', damaged(32 + MAIN_JAR.length), '', 'could not unpack'],
    ['is not CoreNLP', zipOf({ 'a/b.jar': 'b' }), '', 'holds no stanford-corenlp jar'],
    ['has another checksum', ZIP, `--sha256 ${'0'.repeat(64)}`, 'has SHA-256'],
  ])('that %s leaves the installed copy as it was', async (_, zip, options, message) => {
    await installZip(ZIP);
    expect(await installZip(zip, options)).toMatchObject({
      status: 1,
      stderr: expect.stringContaining(message),
    });
    expect(jars()).toEqual(JARS);
    expect(readFileSync(join(jarFolder, JARS[1]), 'utf8')).toBe('main');
  });
});

describe('once CoreNLP is installed', () => {
  beforeEach(() => installZip(ZIP, `--sha256 ${SHA256}`));

  test('start runs its server with java, and stop ends it', async () => {
    provideJava(STAND_IN_JAVA);
    expect(
      (await box.corenlp('start', { env: { CORENLP_JAVAOPTS: '-Xmx4g -server' } })).status,
    ).toBe(0);
    const args = JSON.parse(readFileSync(join(box.folder, 'bin', 'arguments.json'), 'utf8'));
    expect(args.slice(0, 2)).toEqual(['-Xmx4g', '-server']);
    expect(args.join(' ')).toContain(
      `-cp ${jarFolder}/* edu.stanford.nlp.pipeline.StanfordCoreNLPServer -port ${box.port}`,
    );
    const parsed = await box.corenlp('parse-tsj text=nlp -- nlp', { input: '"Hi."\n' });
    expect(parsed.stdout).toContain('"by":"java"');
    await box.corenlp('stop');
    expect((await box.corenlp('is-running')).status).toBe(1);
  });

  test('start shows the log of a server that dies', async () => {
    provideJava("console.error('Could not reserve enough space')");
    expect(await box.corenlp('start')).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('Could not reserve enough space'),
    });
  });

  test('start without java offers the embedded annotator, which then serves', async () => {
    const env = { PATH: box.folder };
    expect((await box.corenlp('start', { env })).stderr).toContain(
      'deepdive corenlp start --embedded',
    );
    expect((await box.corenlp('start --embedded', { env })).stderr).toContain('Ready');
  });

  test('start refuses a CORENLP_HOME with no jars', async () => {
    const { stderr } = await box.corenlp('start', { env: { CORENLP_HOME: box.folder } });
    expect(stderr).toContain('holds no stanford-corenlp jar');
  });
});

import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { copyOut, withConnection } from '#base/database';
import { packageFile } from '#base/installation';
import { databaseUrl } from '#store/project';

/** An app in a scratch folder, driven through the built `deepdive` command. */
export class TestApp {
  // Under the test run's home, so that it is removed with it.
  folder = mkdtempSync(join(process.env.DEEPDIVE_HOME, "app's "));
  env = {};

  constructor(files = {}) {
    this.write(files);
  }

  path(name) {
    return join(this.folder, name);
  }

  write(files) {
    for (const [name, text] of Object.entries(files)) {
      mkdirSync(dirname(this.path(name)), { recursive: true });
      writeFileSync(this.path(name), text);
    }
  }

  has(name) {
    return existsSync(this.path(name));
  }

  remove(name) {
    rmSync(this.path(name));
  }

  read(name) {
    return this.has(name) ? readFileSync(this.path(name), 'utf8') : '';
  }

  edit(name, from, to) {
    expect(this.read(name)).toContain(from);
    this.write({ [name]: this.read(name).replace(from, () => to) });
  }

  /** Starts a command. `output` grows as it prints, and `ended` resolves to it. */
  start(args, { input = '', env = {} } = {}) {
    const child = spawn(process.execPath, [packageFile('bin/deepdive'), ...args], {
      cwd: this.folder,
      env: { ...process.env, DEEPDIVE_NUM_PROCESSES: '2', ...this.env, ...env },
    });
    const output = { stdout: '', stderr: '', code: undefined };
    child.stdout.setEncoding('utf8').on('data', (text) => (output.stdout += text));
    child.stderr.setEncoding('utf8').on('data', (text) => (output.stderr += text));
    child.stdin.on('error', () => {}).end(input);
    const ended = once(child, 'close').then(([code]) => Object.assign(output, { code }));
    return { child, output, ended };
  }

  /** Runs a command that must succeed. */
  async ok(...args) {
    const options = typeof args.at(-1) === 'object' ? args.pop() : {};
    const result = await this.start(args, options).ended;
    if (result.code !== 0) throw new Error(`deepdive ${args.join(' ')} failed:\n${result.stderr}`);
    return result;
  }

  /** Runs a command that must fail without a stack trace, and returns its stderr. */
  async fails(...args) {
    const options = typeof args.at(-1) === 'object' ? args.pop() : {};
    const { code, stderr } = await this.start(args, options).ended;
    expect({ code, stderr }).toMatchObject({ code: 1 });
    expect(stderr).not.toMatch(/^\s+at .*(dist|node_modules|node:)/m);
    return stderr;
  }

  /** Runs a command, and returns the names of the tasks that it did, sorted. */
  async tasksDone(...args) {
    const { stderr } = await this.ok(...args);
    return [...stderr.matchAll(/^done {3}(\S+)/gm)].map(([, task]) => task).sort();
  }

  /** A query's rows as TSV lines, sorted. A bare name stands for its whole table. */
  async rows(query) {
    const sql = /^\w+$/.test(query) ? `TABLE ${query}` : query;
    // Starting the command for each query would be much of the suite's time.
    const elsewhere =
      this.has('db.url') || ['DEEPDIVE_DB_URL', 'DEEPDIVE_HOME'].some((name) => name in this.env);
    const stdout = elsewhere
      ? (await this.ok('sql', 'eval', sql)).stdout
      : await withConnection(await databaseUrl(this.folder), (db) => text(copyOut(db, sql)));
    return stdout.split('\n').slice(0, -1).sort();
  }
}

export async function until(condition) {
  while (!(await condition())) await sleep(25);
}

/** Whether a process exists and is not merely waiting to be reaped. */
export function isAlive(pid) {
  const { stdout } = spawnSync('ps', ['-o', 'stat=', '-p', String(pid)], { encoding: 'utf8' });
  return /^\s*[^Z\s]/.test(stdout);
}

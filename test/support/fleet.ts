import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, mkdirSync, mkdtempSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { select, withConnection } from '#base/database';
import { Client } from '#http/client';
import { TestApp, until } from './app.js';
import { freePort } from './free-port.js';

function scratchFolder() {
  const folder = mkdtempSync(join(process.env.DEEPDIVE_HOME, 'f'));
  chmodSync(folder, 0o711);
  return folder;
}

/** Or each process would compile the command afresh. */
function withSharedCache(home) {
  const cache = join(process.env.DEEPDIVE_HOME, 'cache');
  mkdirSync(cache, { recursive: true });
  symlinkSync(cache, join(home, 'cache'));
  return home;
}

/** PostgreSQL, Redis, a controller and workers: processes of their own, each in a folder of its own. */
export class TestFleet {
  processes = [];
  /** Stands for the database's machine. */
  server = new TestApp({ 'app.ddlog': '' });

  /** With its `ownServer`, restarting PostgreSQL disturbs no other test. */
  constructor({ ownServer = false } = {}) {
    this.ownServer = ownServer;
    if (ownServer) this.server.env = { DEEPDIVE_HOME: withSharedCache(scratchFolder()) };
  }

  async open({ workers = 2, inferenceWorkers = 1, env = {} } = {}) {
    const { stdout } = await this.server.ok('env', 'sh', '-c', 'echo "$DEEPDIVE_DB_URL"');
    this.urlOf = (database) => stdout.trim().replace(/[^/]*$/, database);
    [this.redisPort, this.port] = [await freePort(), await freePort()];
    this.env = {
      DEEPDIVE_CATALOG_URL: this.urlOf('catalog'),
      DEEPDIVE_REDIS_URL: `redis://127.0.0.1:${this.redisPort}`,
      DEEPDIVE_PORT: `${this.port}`,
      DEEPDIVE_LEASE_SECONDS: '4',
      DEEPDIVE_NUM_PROCESSES: '1',
      ...env,
    };
    await this.startRedis();
    const several = (count, command) =>
      Promise.all(Array.from({ length: count }, () => this.start(command)));
    [this.controller, this.workers, this.inferenceWorkers, this.token] = await Promise.all([
      this.start('controller'),
      several(workers, 'worker'),
      several(inferenceWorkers, 'inference-worker'),
      this.createToken('operator'),
    ]);
    this.url = `http://127.0.0.1:${this.port}`;
    this.client = new Client(this);
    return this;
  }

  async startRedis() {
    const flags = ['--bind', '127.0.0.1', '--port', this.redisPort, '--save', ''];
    this.redis = spawn('redis-server', flags, { cwd: scratchFolder() });
    let said = '';
    this.redis.stdout.on('data', (text) => (said += text));
    await until(() => said.includes('Ready to accept'));
  }

  async stopRedis() {
    this.redis.kill('SIGKILL');
    await once(this.redis, 'close');
  }

  /** Resolves when the process says that it is up. */
  async start(command, env = {}) {
    const machine = new TestApp();
    const started = machine.start([command], {
      env: { ...this.env, DEEPDIVE_HOME: withSharedCache(machine.folder), ...env },
    });
    this.processes.push(started);
    const { output } = started;
    await until(() => /"(ready|listening)"/.test(output.stdout) || output.code !== undefined);
    if (output.code !== undefined) throw new Error(`${command} ended:\n${output.stderr}`);
    return { ...started, id: /"worker":"([^"]+)"/.exec(output.stdout)?.[1] };
  }

  admin(...args) {
    return this.server.ok(...args, { env: this.env });
  }

  async createToken(role) {
    return (await this.admin('token', 'create', '--role', role)).stdout.trim();
  }

  /** An app whose commands go to this fleet. Unless it is `provided` one, it has a db.url there. */
  app(name, files, { provided = false } = {}) {
    const app = new TestApp({ ...files, ...(!provided && { 'db.url': this.urlOf(name) }) });
    app.env = {
      DEEPDIVE_CONTROLLER: this.url,
      DEEPDIVE_TOKEN: this.token,
      DEEPDIVE_APP_NAME: name,
    };
    return app;
  }

  query(database, sql) {
    return withConnection(this.urlOf(database), (db) => select(db, sql));
  }

  async close() {
    for (const { child } of this.processes) child.kill('SIGKILL');
    await Promise.all([
      ...this.processes.map(({ ended }) => ended),
      this.redis && this.stopRedis(),
    ]);
    if (this.ownServer) await this.server.ok('db', 'stop', '--force');
  }
}

// A fleet's overheads: 16 workers against one, on a UDF that waits; and the time that a DAG of 1,000
// tasks spends outside its tasks. Needs redis-server. Run `npm run build` first.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { Client } from '#http/client';
import { withScratchFleet } from './scratch-fleet.js';
import { DEEPDIVE, withScratchHome, writeFiles } from './scratch.js';

const [ROWS, SECONDS_A_ROW, TASKS] = [400, 0.5, 1000];

await withScratchHome((home) =>
  withScratchFleet(async ({ url, env, start }) => {
    const token = execFileSync(DEEPDIVE, ['token', 'create', '--role', 'operator'], {
      env,
      stdio: 'pipe',
    });
    const client = new Client({ url, token: String(token).trim() });
    const run = async (app, files) => {
      writeFiles(join(home, app), files);
      await client.submit(app, join(home, app));
      const { id } = await client.call('startRun', { app });
      let last;
      for await (last of client.follow(id));
      const { status, summary, createdAt, finishedAt } = last.run;
      if (status !== 'succeeded') throw new Error(summary);
      return {
        ms: Date.parse(finishedAt) - Date.parse(createdAt),
        tasks: await client.call('listTasks', { id }),
      };
    };

    // In a chain nothing overlaps, so all the time outside the tasks' handlers counts.
    const links = Array.from({ length: TASKS - 1 }, (_, n) => `r${n + 1}(n) :- r${n}(n).`);
    const chain = await run('chain', {
      'app.ddlog': `r0(n int).\n${links.join('\n')}`,
      'input/r0.tsv': '1\n',
    });
    const work = chain.tasks.reduce((sum, { workMs }) => sum + workMs, 0);
    const each = (ms) => `${(ms / chain.tasks.length).toFixed(1)} ms`;
    console.log(
      `${chain.tasks.length} tasks: ${each(chain.ms - work)} of scheduling and ${each(work)} of work each`,
    );

    const waiting = {
      'app.ddlog': `r(n int). q(n int).
        function f over (n int) returns (n int) implementation "f.sh" handles tsj lines.
        q += f(n) :- r(n).`,
      'f.sh': `while read -r n; do sleep ${SECONDS_A_ROW}; echo "$n"; done`,
      'input/r.tsv': Array.from({ length: ROWS }, (_, n) => `${n}\n`).join(''),
    };
    const one = await run('one', waiting);
    for (let count = 1; count < 16; count++) await start('worker');
    const many = await run('many', waiting);
    const seconds = ({ ms }) => `${(ms / 1000).toFixed(1)} s`;
    console.log(
      `1 worker: ${seconds(one)}; 16 workers: ${seconds(many)}, ${(one.ms / many.ms).toFixed(1)} × as fast`,
    );
  }),
);

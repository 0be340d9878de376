// Times likelihood weighting on two BLOG models against a loop written for each model alone, on
// one thread and with the same random generator. Run `npm run build` first.
//
//   node bench/blog.js

import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { Random } from '#base/random';
import { loadModel } from '../dist/libs/solvers/blog/src/engine.js';
import { lead } from '../dist/libs/solvers/blog/src/samplers/program.js';
import { Sources } from '../dist/libs/solvers/blog/src/sources.js';

const ROUNDS = 5;

const burglary = {
  samples: 20_000_000,
  sweeps: 100_000,
  text: `
    random Boolean Burglar ~ BooleanDistrib(0.001);
    random Boolean Quake ~ BooleanDistrib(0.002);
    random Boolean Rings ~
      if Burglar then (if Quake then BooleanDistrib(0.95) else BooleanDistrib(0.94))
      else if Quake then BooleanDistrib(0.29) else BooleanDistrib(0.001);
    random Boolean FirstCall ~ if Rings then BooleanDistrib(0.9) else BooleanDistrib(0.05);
    random Boolean SecondCall ~ if Rings then BooleanDistrib(0.7) else BooleanDistrib(0.01);
    obs FirstCall = true;
    obs SecondCall = true;
    query Burglar;`,
  outcome: true,
  byHand(samples, random) {
    let [total, burgled] = [0, 0];
    for (let i = 0; i < samples; i++) {
      const burglar = random.next() < 0.001;
      const quake = random.next() < 0.002;
      const rings = random.next() < (burglar ? (quake ? 0.95 : 0.94) : quake ? 0.29 : 0.001);
      const weight = rings ? 0.9 * 0.7 : 0.05 * 0.01;
      total += weight;
      if (burglar) burgled += weight;
    }
    return burgled / total;
  },
};

const SEEN_BLUE = Array.from({ length: 10 }, (_, draw) => draw % 2 === 0);

const poissonBall = {
  samples: 2_000_000,
  sweeps: 10_000,
  text: `
    type Ball; type Pick; type Shade;
    distinct Shade Blue, Green;
    distinct Pick Pick[10];
    #Ball ~ Poisson(6);
    random Shade Painted(Ball b) ~ Categorical({Blue -> 0.5, Green -> 0.5});
    random Ball Picked(Pick p) ~ UniformChoice({b for Ball b});
    random Shade Seen(Pick p) ~
      if Picked(p) != null then case Painted(Picked(p)) in {
        Blue -> Categorical({Blue -> 0.8, Green -> 0.2}),
        Green -> Categorical({Blue -> 0.2, Green -> 0.8})
      };
    ${SEEN_BLUE.map((blue, i) => `obs Seen(Pick[${i}]) = ${blue ? 'Blue' : 'Green'};`).join('\n')}
    query size({b for Ball b});`,
  outcome: 6,
  byHand(samples, random) {
    const weights = new Float64Array(100);
    const colours = new Uint8Array(100);
    const limit = Math.exp(-6);
    for (let i = 0; i < samples; i++) {
      let balls = 0;
      for (let product = random.next(); product > limit; product *= random.next()) balls++;
      if (balls === 0) continue;
      for (let ball = 0; ball < balls; ball++) colours[ball] = random.next() < 0.5 ? 1 : 0;
      let weight = 1;
      for (let draw = 0; draw < SEEN_BLUE.length; draw++) {
        weight *= (colours[random.below(balls)] === 1) === SEEN_BLUE[draw] ? 0.8 : 0.2;
      }
      weights[balls] += weight;
    }
    return weights[6] / weights.reduce((a, b) => a + b);
  },
};

const MODELS = { burglary, 'poisson-ball': poissonBall };

/** Samples for each CPU second: the best of several rounds, each of which times every run once. */
function time(runs) {
  const results = {};
  for (let round = 0; round < ROUNDS; round++) {
    for (const [name, [samples, run]] of Object.entries(runs)) {
      const before = process.cpuUsage();
      const answer = run(samples, round);
      const { user, system } = process.cpuUsage(before);
      results[name] = {
        rate: Math.max(results[name]?.rate ?? 0, (1e6 * samples) / (user + system)),
        answer,
      };
    }
  }
  return results;
}

function measure({ samples, sweeps, text, outcome, byHand }) {
  const { model } = loadModel(new Sources([{ name: 'bench', text }]));
  const engine = (sampler) => (samples, seed) => {
    const settings = { sampler, samples, seed, chains: 1 };
    const [tally] = lead({ model, settings, chains: [0] })[0].tallies;
    return tally.weights[tally.outcomes.indexOf(outcome)] / tally.total;
  };
  const hand = [samples, (samples, seed) => byHand(samples, new Random(seed))];
  return {
    ...time({ hand, lw: [samples, engine('lw')] }),
    ...time({ mh: [sweeps, engine('mh')] }),
  };
}

if (process.argv[2]) {
  console.log(JSON.stringify(measure(MODELS[process.argv[2]])));
} else {
  // As in a real run, each model gets its own process, so V8 optimises the code for that model alone.
  const rows = Object.keys(MODELS).map((name) => {
    const output = execFileSync(process.execPath, [fileURLToPath(import.meta.url), name]);
    const { hand, lw, mh } = JSON.parse(output);
    return {
      model: name,
      'by hand, /s': Math.round(hand.rate),
      'lw, /s': Math.round(lw.rate),
      'times slower': Number((hand.rate / lw.rate).toFixed(1)),
      'mh, /s': Math.round(mh.rate),
      answers: [hand, lw, mh].map(({ answer }) => answer.toFixed(3)).join(' '),
    };
  });
  console.table(rows);
}

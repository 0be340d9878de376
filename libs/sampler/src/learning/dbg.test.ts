import { Random } from '#random';
import { learnHere } from '../testing/model.js';
import { drawCopies } from '../testing/planted.js';
test('x',()=>{ const planted:any = {
      variables: [{ role: 'evidence', categories: 3 }, { role: 'query' }, { role: 'evidence', categories: 3 }],
      weights: [{ value: 0.8 }, { value: -1 }, { value: 1.2 }, { value: 2, fixed: true }],
      factors: [
        { fn: 'and-categorical', weight: 0, atoms: [[0, 1]] },
        { fn: 'and-categorical', weight: 1, atoms: [[0, 2], [2, 1]] },
        { fn: 'equal', weight: 2, feature: 0.5, atoms: [[1, 1], [2, 0]] },
        { fn: 'equal', weight: 3, feature: 0.5, atoms: [[0, 0], [1, 1]] },
      ]};
 const m=drawCopies(planted,5000,new Random(77));
 const tiny:any={variables:[{role:'query'},{role:'evidence',value:0}],weights:[{value:0}],factors:[{fn:'and',weight:0,atoms:[[1,0],[0,1]]}]};
 let o='';for(const a of ['','--force_gibbs','--force_gibbs --seed 1','--force_gibbs --seed 2','--force_gibbs --prior 1','--force_gibbs --prior 1 --seed 1']) o+=a+' '+learnHere(m,a).weights.map(x=>x.toFixed(3))+'\n';
 for(const a of ['','--force_gibbs','--force_gibbs --seed 1','--force_gibbs --seed 2','--force_gibbs -l 20000']) o+=a+' '+learnHere(tiny,'--prior 0.25 '+a).weights+'\n';
 process.stderr.write(o)})

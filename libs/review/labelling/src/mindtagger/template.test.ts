import { readTemplate } from './template.js';

function draw(body, item) {
  const warnings = [];
  const html = `<mindtagger mode="precision"><template for="each-item">${body}</template></mindtagger>`;
  const template = readTemplate(html, Object.keys(item), (line, problem) =>
    warnings.push(`${line}: ${problem}`),
  );
  return { parts: template.partsOf(new Map(Object.entries(item))), warnings };
}

test.each([
  ['from="item.one" to="item.three"', [1, 2, 3]],
  ['from="item.one" to="item.three - 1"', [1, 2]],
  ['from="item.one + 1" length="2"', [2, 3]],
  ['from="item.none" to="item.three"', undefined],
  ['index-array="item.places" array-format="postgres"', [0, 4]],
  ['index-array="[item.one, 3]"', [1, 3]],
  ['index-arrays="item.nested"', [0, 1, 4]],
  ['froms="item.places" tos="[1, 9]"', [0, 1, 4]],
  ['froms="item.places" lengths="[2, 0]"', [0, 1]],
])('a highlight with %s lights its words', (attributes, words) => {
  const item = {
    words: '{a,b,",",d,e}',
    one: '1',
    three: '3',
    none: null,
    places: '{0,4}',
    nested: '[[0,1],[4]]',
  };
  const highlight = `<mindtagger-highlight-words ${attributes} with-style="font-weight: bold; background: #fc0"/>`;
  expect(draw(`<p mindtagger-word-array="item.words">${highlight}</p>`, item)).toEqual({
    parts: [
      { kind: 'words', words: [...'ab,de'], highlights: words ? [{ words, colour: '#fc0' }] : [] },
    ],
    warnings: [],
  });
});

test('values stay text, and filters format them', () => {
  const { parts } = draw(
    `<h4>{{item.name}}</h4><small>{{item.p | number:2}} &amp; {{item.list | concatArray:'json':'|'}}</small>`,
    {
      name: '<b>{{item.p}}</b>',
      p: '0.98765',
      list: '["x","y"]',
    },
  );
  expect(parts).toEqual([
    { kind: 'text', text: '<b>{{item.p}}</b>', style: 'strong' },
    { kind: 'break' },
    { kind: 'text', text: '0.99 & x|y', style: 'muted' },
  ]);
});

test('what cannot be shown is named with its line, and nothing is run', () => {
  const { parts, warnings } = draw(
    `<script>alert(1)</script>
     {{item.name | shout}} {{item.name.constructor("1")}}
     <i ng-include="'x'"></i>{{item.nam}}<img src="{{item.name}}">
     <b mindtagger-word-array="item.name"><i mindtagger-highlight-words from="0" to="0" with-style="background: url(x)"></i></b>`,
    { name: 'Ann' },
  );
  expect(parts).toEqual([
    { kind: 'words', words: ['Ann'], highlights: [{ words: [0], colour: null }] },
  ]);
  expect(warnings).toEqual(
    [
      /^1: <script>/,
      /^2: the filter shout/,
      /^2: item.name.constructor/,
      /^3: ng-include/,
      /^3: .*no column nam; did you mean/,
      /^3: <img>/,
    ].map((pattern) => expect.stringMatching(pattern)),
  );
});

test('lists are repeated, conditions are held, and a table stays one', () => {
  const { parts, warnings } = draw(
    `<table ng-if="item.cues && item.p >= 0.5">
       <tr ng-repeat="cue in item.cues | parsedArray:'postgres' track by $index" ng-hide="cue === 'b'">
         <th>{{cue}}</th> <td>{{(item.sizes | parsedArray:'json')[$index] | number:1}}</td>
       </tr>
     </table>
     <p ng-show="item.none">never</p>{{item.p < 0.5 ? 'low' : 'a | b' | uppercase}}`,
    { cues: '{a,b,c}', sizes: '[1,2,3]', p: '0.7', none: null },
  );
  expect(warnings).toEqual([]);
  expect(parts).toMatchObject([
    {
      rows: [
        ['a', '1.0'],
        ['c', '3.0'],
      ],
    },
    { kind: 'break' },
    { text: 'A | B' },
  ]);
});

test('a self-closing tag is empty, and does not take in what follows it', () => {
  const { parts, warnings } = draw(
    `<x-badge ng-if="item.none"/>one<br/><textarea/>
     <script src="a.js"/><span data-ng-hide="item.name" />two<img>`,
    { name: 'Ann', none: null },
  );
  expect(parts).toMatchObject([{ text: 'one' }, { kind: 'break' }, { text: 'two' }]);
  expect(warnings.map((warning) => warning.split(' is ')[0])).toEqual([
    '1: <textarea>',
    '2: <script>',
    '2: <img>',
  ]);
});

test('a < within an expression starts no tag', () => {
  const { parts } = draw(`{{item.a<item.b ? 'less' : 'more'}}`, { a: '1', b: '2' });
  expect(parts).toMatchObject([{ text: 'less' }]);
});

test("HTML's entities are understood, and elements nest as they are written", () => {
  const { parts } = draw(
    `<table>
       <tr><td>caf&eacute;</td><td>&#x2192;</td></tr>
       <span ng-repeat="x in ['a']"><tr><td>{{x}}</td><td>b</td></tr></span>
     </table>
     <p ng-if="false"><div>hidden</div></p>`,
    {},
  );
  expect(parts).toEqual([
    {
      kind: 'table',
      rows: [
        ['café', '→'],
        ['a', 'b'],
      ],
    },
  ]);
});

test('a directive on the body counts', () => {
  expect(
    readTemplate('<html><body mindtagger mode="recall"></body></html>', [], () => {}).mode,
  ).toBe('recall');
});

import { cautionsOf, headline, proof } from '../../src/web/plan/sentences.js';

const plan = {
  status: 'proposed',
  request: { budget: 240 },
  rollbackOf: null,
  costUnit: 'minutes',
  moveCount: 14,
  cost: 212,
  peakBefore: 0.94,
  peakAfter: 0.63,
  lowerBound: 0.6289,
  gap: 0.0017,
};

test.each([
  [{}, 'Moving 14 sites for 212 minutes lowers the peak from 94% to 63%.'],
  [
    { costUnit: null, moveCount: 1, cost: 0.1 + 0.2 },
    'Moving 1 site at a cost of 0.3 lowers the peak from 94% to 63%.',
  ],
  [{ cost: 1 }, 'Moving 14 sites for 1 minute lowers the peak from 94% to 63%.'],
  [{ peakAfter: 0.94 }, 'Moving 14 sites for 212 minutes keeps the peak at 94%.'],
  [
    { peakAfter: 0.9399 },
    'Moving 14 sites for 212 minutes lowers the peak of 94% by less than 0.1 points.',
  ],
  [
    { rollbackOf: 'id', peakAfter: 1.2 },
    'Moving 14 sites back for 212 minutes raises the peak from 94% to 120%.',
  ],
  [{ moveCount: 0, peakAfter: 0.94 }, 'Nothing moves: the peak stays at 94%.'],
  [{ status: 'infeasible', peakBefore: undefined }, 'No plan was found that meets this request.'],
])('the headline of a plan with %j', (differences, sentence) => {
  expect(headline({ ...plan, ...differences })).toBe(sentence);
});

test.each([
  [{}, 'No plan within this budget gets below 62.8%.'],
  [{ lowerBound: 0.29 }, 'No plan within this budget gets below 29%.'],
  [{ lowerBound: 0.000_459 }, 'No plan within this budget gets below 0.045%.'],
  [{ request: { maxMoves: 20 }, gap: 0 }, 'No plan within 20 moves has a lower peak.'],
  [{ costLowerBound: 199.999 }, 'No plan reaches the target for less than 199.99 minutes.'],
  [{ costLowerBound: 212 }, 'No plan reaches the target for less.'],
  [{ lowerBound: undefined }, undefined],
])('the proof of a plan with %j claims no more than its bound', (differences, sentence) => {
  expect(proof({ ...plan, ...differences })).toBe(sentence);
});

const endingAt = (...afters) => afters.map((after, place) => ({ name: `web-${place + 1}`, after }));

test.each([
  [{ servers: endingAt(1 + 1e-15), waves: [{ number: 1, peakAfter: 0.940_01 }] }, []],
  [
    { peakAfter: 1.2, servers: endingAt(1.2, 0.5, 1.1) },
    ['After this plan, web-1 and web-3 are over capacity.'],
  ],
  [{ peakBefore: 80, peakAfter: 40, servers: endingAt(40, 35) }, []],
  [
    { waves: [0.94, 0.99, 0.63].map((peakAfter, place) => ({ number: place + 1, peakAfter })) },
    ['On the way, wave 2 takes the peak up to 99%.'],
  ],
])('an approver is cautioned only of real overload, case %#', (differences, cautions) => {
  expect(cautionsOf({ ...plan, ...differences })).toEqual(cautions);
});

import { expect, it } from 'vitest';
import { runIssuingTour } from '../../../../cli/demo/issuing-tour.ts';
import { performWith } from '../../../../cli/perform.ts';
import { demoConfig } from '../../../../shared/config/demo.ts';
import { dialects } from '../../../../shared/dialects/registry.ts';
import { demoPeer } from '../../../support/demo-peer.ts';

const tourOf = (host) => runIssuingTour({ ...host, perform: performWith({ ...host.ports, keys: host.keys }) });

const ofCards = dialects.map(({ name }) => name).filter((name) => name !== 'central1');

it.each(ofCards)('issues a card that buys in %s', async (dialect) => {
  const steps = await tourOf(await demoPeer(dialect));

  expect(steps.slice(-2).map(({ result }) => result)).toEqual([
    expect.stringMatching(/^purchase of 12\.50 USD, (settled|pending)$/),
    '37.50 USD available',
  ]);
});

it('is left out where a request names a member', async () => {
  expect(await tourOf(await demoPeer('central1'))).toEqual([]);
});

it('says why a configuration cannot issue one', async () => {
  const products = {
    'visa-debit': { ...demoConfig.products['visa-debit'], issuing: { panPrefixes: ['40000070000'], panLength: 13 } },
  };
  const host = await demoPeer('iso87-ascii', { products });
  for (let numbersLeft = 10; numbersLeft > 0; numbersLeft -= 1) await tourOf(host);

  expect((await tourOf(host)).at(-1)).toEqual({
    command: 'refused',
    result: expect.stringContaining('all 10 numbers'),
  });
});

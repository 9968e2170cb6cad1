import { expect, it } from 'vitest';
import { checkDecisionServices } from '../../../../infra/local/decision-services.ts';
import { parseConfig } from '../../../../shared/config/read-config.ts';
import { newSigningSecret } from '../../../../shared/platform/http/signature.ts';
import { decision } from '../../../support/decision-service.ts';

const lambda = 'arn:aws:lambda:eu-west-1:111122223333:function:decide';
const arn = 'arn:aws:secretsmanager:eu-west-1:111122223333:secret:decide-AbCdEf';
const secret = newSigningSecret();
const links = { pos: { dialect: 'iso87-ascii', listen: { port: 0 }, deadlineMs: 2_000 } };

function start(product, env = { DECISION_SECRET: secret }) {
  try {
    return checkDecisionServices(parseConfig({ links, products: { debit: product } }, 'authline.json'), env);
  } catch ({ message }) {
    return message;
  }
}

it.each([
  ['.url: HTTP is allowed only to loopback', { url: 'http://issuer.invalid' }],
  ['.url: it may not hold a user name', { url: 'https://user:word@issuer.invalid' }],
  [': expected one of url and lambda', { lambda }],
  [': expected one of url and lambda', { url: undefined }],
  ['.lambda: expected the ARN', { url: undefined, lambda: `${lambda}*` }],
  ['.secret: a url needs a secret', { secret: undefined }],
  ['.secret: expected {"env": NAME}, never the secret itself', { secret }],
  ['.secret.env: expected the name of a variable', { secret: { env: secret } }],
  ['.secret.env: the variable OTHER is not set', { secret: { env: 'OTHER' } }],
  ['.secret.env: a local host reads the secret from a variable', { secret: { arn } }],
  ['.timeoutMs: 1751 ms, and 250 ms for the reply, do not fit links.pos.deadlineMs', { timeoutMs: 1_751 }],
  ['.localEndpoint: a local host never calls AWS', { url: undefined, lambda }],
  ['.localEndpoint: expected a URL on loopback', { url: undefined, lambda, localEndpoint: 'https://lambda.invalid' }],
])('does not start, saying "products.debit.decision%s"', (fault, changes) => {
  const message = start({ decision: { ...decision, ...changes } });

  expect(message).toContain(`products.debit.decision${fault}`);
  expect(message).not.toContain(secret);
});

it('does not start with a secret of the wrong form, or with external funding and no service', () => {
  expect(start({ decision }, { DECISION_SECRET: 'hunter2' })).toMatch(
    /in the variable DECISION_SECRET, .* whsec_(?!.*hunter2)/,
  );
  expect(start({ funding: 'external' })).toContain('products.debit.funding: "external" needs a "decision"');
});

it('starts with the longest time-out that fits, and with a local Lambda that has no secret', () => {
  expect(start({ decision: { ...decision, timeoutMs: 1_750 } })).toBeUndefined();
  expect(start({ decision: { lambda, localEndpoint: 'http://127.0.0.1:3001' } }, {})).toBeUndefined();
});

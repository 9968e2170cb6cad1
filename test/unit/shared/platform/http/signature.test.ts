import { Webhook } from 'standardwebhooks';
import { describe, expect, it } from 'vitest';
import { newSigningSecret, signedHeaders, signingKey } from '../../../../../shared/platform/http/signature.ts';

describe('a signature', () => {
  it('is the known answer of Standard Webhooks', () => {
    const message = { id: 'msg_p5jXN8AQM9LWM0D4loKWxJek', atMs: 1_614_265_330_999, body: '{"test": 2432232314}' };

    expect(signedHeaders(['whsec_MfKQ9r8GKYqrTwjUPD8ILPZIo2LaLaSw'], message)).toEqual({
      'webhook-id': 'msg_p5jXN8AQM9LWM0D4loKWxJek',
      'webhook-timestamp': '1614265330',
      'webhook-signature': 'v1,g0hM9SsE+OTPJTGt/tmIKtSyZlE3uFJELVlNIOLJ1OE=',
    });
  });

  it('passes the standardwebhooks package under each of its secrets, and under no other', () => {
    const [secrets, body] = [[newSigningSecret(), newSigningSecret()], '{"name":"Café 東京"}'];
    const headers = signedHeaders(secrets, { id: 'a-b_c', atMs: Date.now(), body });

    for (const secret of secrets) expect(new Webhook(secret).verify(body, headers)).toEqual({ name: 'Café 東京' });
    expect(() => new Webhook(newSigningSecret()).verify(body, headers)).toThrow();
  });

  it('needs a secret, and an id without a dot', () => {
    expect(() => signedHeaders([], { id: 'a', atMs: 0, body: '' })).toThrow('no secret');
    expect(() => signedHeaders([newSigningSecret()], { id: 'a.b', atMs: 0, body: '' })).toThrow('message id');
  });

  it.each([
    'MfKQ9r8GKYqrTwjUPD8ILPZIo2LaLaSw',
    'whsec_',
    'whsec_MfKQ9r8GKYqrTwjUPD8ILPZIo2La',
    'whsec_MfKQ9r8GKYqrTwjUPD8ILPZIo2LaLaSw!',
    `whsec_${'A'.repeat(88)}`,
  ])('refuses the secret %s', (secret) => {
    expect(() => signingKey(secret)).toThrow('a signing secret must be whsec_ and the base64 of 24 to 64 bytes');
  });
});

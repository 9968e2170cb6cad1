import { describe, expect, it } from 'vitest';
import { compileLink } from '../../../../shared/dialects/compile-link.ts';
import { LenientView } from '../../../../shared/dialects/engine/access/lenient-view.ts';
import { Rulebook } from '../../../../shared/dialects/engine/access/rulebook.ts';
import { particularsFaults } from '../../../../shared/dialects/engine/check-profile.ts';
import { readParticulars } from '../../../../shared/dialects/engine/reading/particulars.ts';
import { dialects } from '../../../../shared/dialects/registry.ts';
import { toJson } from '../../../../shared/model/money.ts';
import { field63 } from '../../../support/elavon.ts';
import { card, link, read } from './links.ts';

const token = '4895370012003478';
const hex = (text) => Buffer.from(text).toString('hex').toUpperCase();
const tags = (width, entries) =>
  Object.entries(entries)
    .map(([tag, value]) => `${tag}${`${value.length}`.padStart(width, '0')}${value}`)
    .join('');

function particulars(dialect, fields, settings = {}) {
  const { codec, checked } = compileLink({ dialect, settings });
  const book = new Rulebook({ name: dialect, codec, fields: checked.wire.fields, profile: checked.profile, hooks: {} });
  return readParticulars(new LenientView({ book, rule: book.rules[0], message: { mti: '0100', fields } }));
}

const secure = (status, indicator, hasValue, verification?) => ({
  threeDSecure: { status, indicator, hasValue, verification },
});
const cavv = '0700010972799396022310347279930000000000';
const dataset = (id, body) => `${id}${(body.length / 2).toString(16).padStart(4, '0')}${body}`;

describe('wallets and 3-D Secure', () => {
  it.each([
    [
      'fis',
      { 124: tags(2, { T1: token, T2: '30', T3: '40010030273', T9: 'SE', W1: '103' }) },
      {
        wallet: {
          ...{ provider: 'apple-pay', providerId: '103', requestorId: '40010030273', assuranceLevel: '30' },
          ...{ tokenType: 'secure-element', tokenLastFour: '3478' },
        },
      },
    ],
    ['fis', { 124: tags(2, { W1: '999', T3: token }) }, { wallet: { provider: 'other', providerId: '999' } }],
    ['fis', { 47: '*3D*\\0008SL041221' }, secure('authenticated', '122', false)],
    ['fis', { 47: '*3D*\\0042SL042111CA30M3jHyn+7YFi1EUAREAAAAvNUe6Hv8=' }, secure('attempted', '211', true)],
    ['fis', { 47: `*3D*\\0046CA42V3${cavv}`, 123: 'TDVR012' }, secure('authenticated', undefined, true, 'passed')],
    ['fis', { 47: `*3D*\\0044XI40${'CA12'.repeat(10)}`, 123: 'TDVR01E' }, {}],
    ['fis', { 47: `*3D*\\0051ASK05AEVV40${cavv}`, 123: 'TDVR011' }, secure('failed', '05', true, 'failed')],
    ['fis', { 47: '*3D*\\0005TKN20' }, { wallet: { provider: 'other' } }],
    ['fis', { 124: 'T199', 123: 'TDVR99' }, {}],
    [
      'hps-sid',
      { 22: '100050T00000', 48: tags(3, { P54: '2', P55: tags(3, { T01: token, T03: '50110030273', T07: '03' }) }) },
      {
        wallet: {
          provider: 'other',
          requestorId: '50110030273',
          tokenType: 'host-card-emulation',
          tokenLastFour: '3478',
        },
        ...secure('authenticated', 'T', false, 'passed'),
      },
    ],
    ['hps-sid', { 22: '100050S00000', 48: tags(3, { P43: 'x'.repeat(28) }) }, secure('attempted', 'S', true)],
    ['hps-sid', { 22: '100050T00000', 48: tags(3, { P54: '0' }) }, secure('failed', 'T', false, 'failed')],
    ['hps-sid', { 22: '510101500046' }, {}],
    ['smartvista', { 48: tags(3, { '039': cavv, '066': '2' }) }, secure('authenticated', '2', true)],
    ['smartvista', { 22: '100050TW0000' }, secure('attempted', undefined, false)],
    ['euronet', { 47: `FMTV\\CAF${cavv}\\ECI05\\` }, secure('authenticated', '05', true)],
    ['euronet', { 47: 'FMTM\\SEC21\\UCI1\\' }, secure('none', '1', false)],
    [
      'elavon-eisop',
      { 63: field63({ '04': '5', 13: 'x'.repeat(28), 22: 'M101 ' }) },
      { wallet: { provider: 'masterpass', providerId: 'M101' }, ...secure('authenticated', '5', true) },
    ],
    ['elavon-eisop', { 63: field63({ '04': '2' }) }, {}],
    ['nibss', { 123: '100050000001092' }, secure('authenticated', '92', false)],
    ['nibss', { 123: '510101511344101' }, {}],
    ['jpos-cmf', { 34: dataset('73', `840010${cavv}${hex('A')}`) }, secure('attempted', 'A', true)],
    [
      'jpos-cmf',
      { 51: dataset('74', `080009${hex('Apple Pay')}`) },
      { wallet: { provider: 'apple-pay', providerId: 'Apple Pay' } },
    ],
  ])('%s reads %j', (dialect, fields, expected) => {
    expect(particulars(dialect, fields)).toEqual(expected);
  });

  it.each(['postbridge', 'postbridge-xml'])('%s reads field 127', (dialect) => {
    const { codec } = compileLink({ dialect, settings: {} });
    const of = (parts) =>
      particulars(dialect, {
        127: codec.compose(
          127,
          Object.entries(parts).map(([id, value]) => ({ id, value })),
        ),
      });

    expect(of({ 29: `${'00'.repeat(20)}${cavv}`, 30: '2' })).toEqual(secure('unknown', undefined, true, 'passed'));
    expect(of({ 32: `${hex('2')}${cavv}` })).toEqual(secure('authenticated', '2', true));
  });

  it.each(dialects)('$name names only places that it has', ({ name }) => {
    const { profile, wire } = compileLink({ dialect: name, settings: {} }).checked;

    expect(particularsFaults(profile, wire.fields)).toEqual([]);
  });

  it('are left out where a link has laid the field out otherwise', () => {
    const fields = { 34: dataset('73', `800010${hex('Y')}`), 51: dataset('74', `080009${hex('Apple Pay')}`) };

    expect(particulars('jpos-cmf', fields, { fields: { 51: { layout: null } } })).toEqual(
      secure('authenticated', 'Y', false),
    );
  });

  it("are read from a link's own places, which are checked and kept secret", () => {
    const reading = read(
      card('0200', { 121: token, 122: cavv }),
      link({ wallet: { token: 121 }, threeDSecure: { value: 122 } }),
    );

    expect(reading.request).toMatchObject({ wallet: { tokenLastFour: '3478' }, threeDSecure: { hasValue: true } });
    expect(toJson(reading)).not.toMatch(new RegExp(`${token}|${cavv}`));
    expect(() => link({ wallet: { token: '48.T1' } })).toThrow('settings.wallet.token: field 48 has no subfield "T1"');
  });
});

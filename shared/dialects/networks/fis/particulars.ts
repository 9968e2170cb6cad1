import type { ProfileInput } from '../../engine/profile/profile.ts';

// No path leads into the tags of field 47, whose names have asterisks.
const secure = String.raw`\*3D\*\\\d{4}`;
const secured = (rest: string) => [{ at: 47, matches: `${secure}(?:${rest})` }];

const result = '123.TD.VR';
const resultIn = (codes: string) => [{ at: result, is: [...codes] }];

export const fisParticulars = {
  wallet: {
    provider: {
      at: '124.W1',
      values: { 103: 'apple-pay', 210: 'google-pay', 216: 'google-pay', 217: 'samsung-pay', 327: 'merchant' },
      cases: [{ when: [...secured('TKN'), { at: '124.W1', is: [''] }], value: 'other' }],
    },
    providerId: '124.W1',
    requestorId: '124.T3',
    assuranceLevel: '124.T2',
    tokenType: {
      at: '124.T9',
      values: { CF: 'on-file', SE: 'secure-element', HC: 'host-card-emulation', WA: 'other', PA: 'other' },
    },
    token: '124.T1',
  },
  threeDSecure: {
    // Visa's outcome is in its result code, Mastercard's in the collection indicator, and that of American Express in its ECI.
    status: {
      cases: [
        { when: resultIn('38AC'), value: 'attempted' },
        { when: resultIn('2D'), value: 'authenticated' },
        { when: secured('SL0[34]..2|ASK05'), value: 'authenticated' },
        { when: secured('SL0[34]..1|ASK06'), value: 'attempted' },
        { when: secured('SL0[34]..[0367]|ASK07'), value: 'none' },
      ],
    },
    indicator: { at: 47, pattern: String.raw`${secure}(?:SL0[34]|ASK)(\d{2,3})` },
    value: { at: 47, pattern: String.raw`${secure}(CA\d\d|[^]*?(?:CA\d\d[MV]\d|AEVV))` },
    verification: {
      cases: [
        { when: resultIn('238AB'), value: 'passed' },
        { when: resultIn('01479'), value: 'failed' },
        { when: resultIn('6CDS'), value: 'not-checked' },
      ],
    },
  },
} satisfies Partial<ProfileInput>;

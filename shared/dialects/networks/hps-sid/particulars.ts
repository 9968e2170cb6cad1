import type { ProfileInput } from '../../engine/profile/profile.ts';

const resultIn = (codes: string) => [{ at: '48.P54', is: [...codes] }];

export const hpsParticulars = {
  wallet: {
    requestorId: '48.P55.T03',
    assuranceLevel: '48.P55.T04',
    tokenType: {
      at: '48.P55.T07',
      values: { '01': 'on-file', '02': 'secure-element', '03': 'host-card-emulation', '04': 'other', '05': 'other' },
    },
    token: '48.P55.T01',
  },
  threeDSecure: {
    status: {
      cases: [
        { when: resultIn('38AO'), value: 'attempted' },
        { when: resultIn('2N'), value: 'authenticated' },
        { when: resultIn('V'), value: 'none' },
      ],
      at: '22.inputMode',
      values: { T: 'authenticated', S: 'attempted', U: 'none', V: 'none' },
    },
    indicator: { at: '22.inputMode', pattern: '([STUV])' },
    value: '48.P43',
    verification: {
      cases: [
        { when: resultIn('238AB'), value: 'passed' },
        { when: resultIn('01479'), value: 'failed' },
        { when: resultIn('NOPV'), value: 'not-checked' },
      ],
    },
  },
} satisfies Partial<ProfileInput>;

import type { LinkDialect } from '../dialects/engine/link-dialect.ts';

/** Where the samples come from. */
export const sampleShop = {
  terminalId: 'TERM0001',
  merchantId: 'MERCHANT0000001',
  acquirerId: '123456',
  name: 'CORNER SHOP',
  country: 'US',
  mcc: '5411',
};

/** The terminal as the host must have it on record. Its id is not a number, so some dialects serve it as another. */
export const sampleTerminalOn = ({ checked }: LinkDialect) => {
  const { acquirerId: _, terminalId, ...shop } = sampleShop;
  return { ...shop, terminalId: checked.profile.terminals.unchecked?.as ?? terminalId, currency: '840' };
};

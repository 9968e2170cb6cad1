import iso4217 from 'currency-codes';

/** The host reads the same table. `Intl` has other decimals for some currencies. */
export function currencyOf(code: string): { letters: string; exponent: number } {
  const found = iso4217.number(code) ?? iso4217.code(code);
  return { letters: found?.code ?? code, exponent: found?.digits ?? 0 };
}

export const currencyChoices = (): [string, string][] =>
  iso4217.data.map(({ code, currency }) => [code, `${code} · ${currency}`]);

/** Minor units as `1,250.50`, with no floating point on the way. */
export function majorText(minor: string | bigint, currency: string): string {
  const { exponent } = currencyOf(currency);
  const value = BigInt(minor);
  const [size, unit] = [value < 0n ? -value : value, 10n ** BigInt(exponent)];
  const decimals = exponent > 0 ? `.${String(size % unit).padStart(exponent, '0')}` : '';
  return `${value < 0n ? '−' : ''}${(size / unit).toLocaleString('en-US')}${decimals}`;
}

export const moneyText = (minor: string | bigint, currency: string): string =>
  `${majorText(minor, currency)} ${currencyOf(currency).letters}`;

/** What a person typed, in minor units. A comma is refused, since `1,250` has two readings. */
export function minorOf(typed: string, currency: string): string | undefined {
  const { exponent } = currencyOf(currency);
  const [, whole, decimals = ''] = /^(\d+)(?:\.(\d+))?$/.exec(typed.trim()) ?? [];
  if (whole === undefined || decimals.length > exponent) return undefined;
  return String(BigInt(whole + decimals.padEnd(exponent, '0')));
}

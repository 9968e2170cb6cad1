import type { Config } from '../../config/config.ts';
import { issuingOf } from '../../config/issuing.ts';
import type { Product } from '../../config/product.ts';
import { ownLedger } from '../../config/route.ts';
import { passesLuhn } from '../card-file/pan.ts';

/** The numbers that a product may issue, in ascending order. */
export interface NumberRange {
  /** Differs between any two ranges that hold different numbers. */
  readonly name: string;
  readonly size: bigint;
  panAt(index: bigint): string;
}

const digits = [...'0123456789'];

/** The demo's sample cards and those of `authline load` lie here, and may be stored at any time. */
const demoPrefixes = ['4000008583', '4000008584', '4000018583', '5100008583'];

function isRoutedAway({ routes }: Config, prefix: string): boolean {
  const [longest] = routes
    .flatMap(({ panPrefixes, to }) =>
      panPrefixes.filter((each) => prefix.startsWith(each)).map((each) => ({ each, to })),
    )
    .sort((a, b) => b.each.length - a.each.length);
  return longest !== undefined && longest.to !== ownLedger;
}

/** Prefixes that do not overlap. A longer prefix takes its numbers from a shorter one, as it does in an import. */
function blocksOf(config: Config, product: Product, bodyLength: number): string[] {
  const roots = [...new Set(issuingOf(product).panPrefixes)];
  const others = Object.values(config.products).filter((other) => other !== product);
  const claims = [...roots, ...others.flatMap((other) => [...other.panPrefixes, ...issuingOf(other).panPrefixes])];
  const routed = config.routes.flatMap(({ panPrefixes }) => panPrefixes);

  function within(prefix: string, excluded: readonly string[]): string[] {
    if (prefix.length > bodyLength || excluded.some((each) => prefix.startsWith(each))) return [];
    const isDivided = [...excluded, ...routed].some((each) => each !== prefix && each.startsWith(prefix));
    if (isDivided) return digits.flatMap((digit) => within(prefix + digit, excluded));
    return isRoutedAway(config, prefix) ? [] : [prefix];
  }

  const reserved = config.demo ? demoPrefixes : [];
  return roots
    .flatMap((root) => within(root, [...reserved, ...claims.filter(({ length }) => length > root.length)]))
    .sort();
}

const withCheckDigit = (body: string): string => body + digits.find((digit) => passesLuhn(body + digit));

export function numberRangeOf(config: Config, product: Product): NumberRange {
  const bodyLength = issuingOf(product).panLength - 1;
  const prefixes = blocksOf(config, product, bodyLength);
  const blocks = prefixes.map((prefix) => ({ prefix, size: 10n ** BigInt(bodyLength - prefix.length) }));
  return {
    name: [bodyLength, ...prefixes].join(' '),
    size: blocks.reduce((sum, { size }) => sum + size, 0n),
    panAt(index) {
      let rest = index;
      for (const { prefix, size } of blocks) {
        if (rest < size) return withCheckDigit(prefix + `${size + rest}`.slice(1));
        rest -= size;
      }
      throw new RangeError('the index lies beyond the range');
    },
  };
}

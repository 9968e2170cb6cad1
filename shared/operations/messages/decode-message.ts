import * as z from 'zod';
import type { Config } from '../../config/config.ts';
import { compileLink } from '../../dialects/compile-link.ts';
import { dialects } from '../../dialects/registry.ts';
import { causeOf } from '../../platform/log/cause.ts';
import { invalid } from '../../platform/refusal.ts';
import { findLink } from '../links/find-link.ts';
import { operation } from '../operation.ts';

/** Enough for a dump of a message of 6 KB. Every dialect is tried on every reading of it. */
const mostCharacters = 32_000;

const speakerOf = (config: Config, link: string) => ({ link, dialect: compileLink(findLink(config, link)) });

/** What a message can be read as. */
export const describeWorkbench = operation(z.strictObject({}), async ({ config }) => ({
  links: Object.keys(config.links).map((link) => ({ link, dialect: speakerOf(config, link).dialect.name })),
  dialects: dialects.map(({ name }) => name),
}));

const pastedSchema = z
  .strictObject({
    text: z.string().max(mostCharacters).meta({ description: 'Hex, text, a dump, a literal, base64 or a jPOS log.' }),
    link: z.string().max(100).optional(),
    dialect: z.string().max(100).optional(),
  })
  .refine(({ link, dialect }) => !link || !dialect, {
    path: ['dialect'],
    message: 'give a link or a dialect, not both',
  });

/** Shows a message field by field, with card data masked. It reads no item, and stores and logs nothing. */
export const decodeMessage = operation(pastedSchema, async ({ config }, _by, { text, link, dialect: name }) => {
  // These compile every dialect as they load, which no other operation should wait for.
  const [{ inputOf, readPasted }, { builtIn }] = await Promise.all([
    import('../../decoding/read-pasted.ts'),
    import('../../decoding/other-dialects.ts'),
  ]);
  const others = builtIn.map((dialect) => ({ dialect }));
  const all = [...Object.keys(config.links).map((each) => speakerOf(config, each)), ...others];
  const chosen = link ? speakerOf(config, link) : others.find(({ dialect }) => dialect.name === name);
  const packer = chosen ?? all[0];
  if (!packer || (name && !chosen))
    throw invalid('unknown-dialect', 'no dialect has that name', { property: 'dialect' });
  const refusal = (cause: string) => invalid('not-a-message', cause, { property: 'text' });
  function tried<Value>(work: () => Value): Value {
    try {
      return work();
    } catch (error) {
      throw refusal(causeOf(error));
    }
  }
  const { read, fits } = readPasted(
    tried(() => inputOf(Buffer.from(text), packer.dialect)),
    chosen,
    all,
  );
  if (read) return { ...read, fits };
  if (fits.length > 0) throw refusal(`it has no MTI in this dialect, but it fits ${fits.join(', ')}`);
  throw refusal('no form of input gives an MTI: paste the whole message, from its first byte');
});

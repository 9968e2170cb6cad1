import { compileLink } from '../../dialects/compile-link.ts';
import { explainChipData } from '../../emv/explain.ts';
import { unpackFields } from '../../model/kept-message.ts';
import { operation } from '../operation.ts';
import { findTransaction, transactionNameSchema } from './show-transaction.ts';

/** What was kept of a transaction's requests and advices, oldest first, with the names that their link's dialect gives. */
export const showMessages = operation(transactionNameSchema, async ({ table, config }, _by, { id }) => {
  const { members, entries } = await findTransaction(table, id);
  const oldestFirst = members.toSorted((a, b) => (a.decision?.atMs ?? 0) - (b.decision?.atMs ?? 0));
  return oldestFirst.flatMap(({ id: eventId, link: name, decision }) => {
    if (decision?.fields === undefined) return [];
    const { trace, chip } = decision;
    const acceptor = entries.find((entry) => entry.id === eventId)?.acceptor;
    const fields = unpackFields(decision.fields, { trace, acceptor });
    const link = config.links[name];
    const dialect = link && compileLink(link);
    const values = Object.fromEntries(fields.flatMap(([number, value]) => (value === null ? [] : [[number, value]])));
    const meanings = dialect?.explain({ mti: trace.mti, fields: values }).meanings;
    return {
      eventId,
      mti: trace.mti,
      fields: fields.map(([number, value]) => ({
        number,
        name: dialect?.codec.name(number),
        value,
        meaning: meanings?.[number],
      })),
      chip: explainChipData(chip ?? '').map((tag) => ({ ...tag, meanings: [...tag.meanings] })),
    };
  });
});

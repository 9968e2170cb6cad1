import type { LinkDialect } from '../../shared/dialects/engine/link-dialect.ts';
import { withoutCardSecrets, writeChipData } from '../../shared/emv/chip-data.ts';
import type { ChipData } from '../../shared/emv/chip-profile.ts';
import { toHex } from '../../shared/hsm/algorithms/bytes.ts';
import { hidden } from '../../shared/iso8583/masking.ts';
import type { IsoMessage } from '../../shared/iso8583/message.ts';
import type { CardTransaction } from '../../shared/model/card-request.ts';
import { maskFreeText } from '../../shared/model/free-text.ts';
import type { KeptMessage } from '../../shared/model/kept-message.ts';

/** In every edition these hold amounts, dates, codes and references. Any other field may hold anything. */
const plainFields = [
  [3, 13],
  [15, 33],
  [37, 43],
  [49, 51],
] as const;

const isPlain = (field: number) => plainFields.some(([first, last]) => field >= first && field <= last);

/** Up to here the fields are amounts and dates, which may be as long as a card's number. */
const lastFigure = 13;

/** What is stored of a card message. Of the card's number, that is the last four digits. */
export function keepMessage(
  { codec }: LinkDialect,
  { card: { pan }, acceptor }: CardTransaction,
  message: IsoMessage,
  chip: ChipData = {},
): KeptMessage {
  function kept(field: number, value: string): string | null {
    if (message.fields[field] === pan) return `…${pan.slice(-4)}`;
    if (!isPlain(field)) return null;
    const text = value.replaceAll(pan, hidden);
    return (field <= lastFigure || text.trim() === acceptor.merchantId ? text : maskFreeText(text)).trimEnd();
  }
  const shown = Object.entries(codec.mask(message).fields);
  const tags = Object.entries(withoutCardSecrets(chip)).filter(([, hex]) => !hex.includes(pan));
  return {
    fields: shown.map(([field, value]) => [Number(field), kept(Number(field), value)]),
    chip: toHex(writeChipData(Object.fromEntries(tags))) || undefined,
  };
}

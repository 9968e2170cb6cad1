import type { Card } from '../cards/card.ts';
import { cardRef } from '../cards/card-items.ts';
import type { CardTransaction } from '../model/card-request.ts';
import { directions } from '../model/transaction-type.ts';
import { type FundingReader, isExternal, isExternalAccount } from './account-funding.ts';
import { accountRef } from './accounts.ts';
import type { Cardholder } from './rules/approval.ts';
import { accountIdOf, accountTypeOf, chooseAccount } from './rules/choose-account.ts';
import type { Transaction } from './rules/transaction.ts';
import type { Work } from './work.ts';

type Reader = Pick<Work, 'vault'> & FundingReader;

const externalIf = ({ config }: Reader, card: Card) => isExternal(config, card) || undefined;

/**
 * A destination is named by its account id or by a card's PAN. If it is not named, it is an account of the same card. It is
 * funded as that card is, or else as the account's own cards are.
 */
async function readDestination(reader: Reader, own: Card, request: CardTransaction) {
  const { unit, vault } = reader;
  const { toAccount, toAccountType } = request;
  const card = toAccount === undefined ? own : await unit.read(cardRef(vault.cardId(toAccount)));
  const id = card ? accountIdOf(card, toAccountType) : toAccount;
  const account = id === undefined ? undefined : await unit.read(accountRef(id));
  const isOwn = id === own.accountId || id === own.savingsAccountId;
  if (card || isOwn) return { account, external: externalIf(reader, card ?? own) };
  return { account, external: (account && (await isExternalAccount(reader, account.id))) || undefined };
}

async function readOwn({ unit }: Reader, { card, account }: Cardholder, id: string | undefined) {
  if (id === undefined) return undefined;
  const chosen = id === account.id ? account : await unit.read(accountRef(id));
  if (!chosen) throw new Error(`card ${card.id} has no savings account`);
  return chosen;
}

/** Gives a cardholder, who was read with the default account, the accounts that this message means. */
export async function withAccounts(
  reader: Reader,
  holder: Cardholder,
  request: CardTransaction,
  named: readonly Transaction[],
): Promise<Cardholder> {
  const { card } = holder;
  const paysPayee = request.type === 'incoming-payment' && request.toAccount !== undefined;
  const [{ account, external }, to] = await Promise.all([
    paysPayee
      ? readDestination(reader, card, request)
      : readOwn(reader, holder, chooseAccount(card, request, named)).then((own) => ({
          account: own,
          external: externalIf(reader, card),
        })),
    directions[request.type] === 'transfer' ? readDestination(reader, card, request) : undefined,
  ]);
  if (!account) return { ...holder, lacksAccount: true };
  const destination = { toAccount: to?.account, toExternal: to?.external };
  return { ...holder, account, external, accountType: accountTypeOf(card, account.id), ...destination };
}

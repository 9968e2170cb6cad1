import { randomBytes } from 'node:crypto';
import { toJson } from '../../model/money.ts';
import { panVault } from '../pan-vault.ts';
import type { CardLine } from './card-file.ts';
import type { CardRow } from './card-row.ts';
import type { Facts } from './facts.ts';
import { possiblePans } from './pan.ts';

type AccountCells = NonNullable<CardRow['savings']>;

/** A named account's balance may be left out of all its rows but one, so it does not tell two rows apart. */
const ownCells = (cells: AccountCells): AccountCells => (cells.account ? { ...cells, balanceMinor: undefined } : cells);

const openedBy = (row: CardRow, account: string): string => `${row.account ?? row.pan}\n${account}`;

/** What earlier rows of a file said, for the checks across rows. It keeps only hashes, under a key that is never stored. */
export class EarlierRows {
  readonly #digest = panVault(randomBytes(32)).digest;
  readonly #facts: Facts;

  constructor(facts: Facts) {
    this.#facts = facts;
  }

  /**
   * Whether this row or an earlier one gives the account a balance. Only rows with the same `account` count, since
   * others may be committed later.
   */
  opens(row: CardRow, account: string | undefined): boolean {
    return account !== undefined && this.#find('opened', openedBy(row, account)) !== undefined;
  }

  /** Remembers the row, and says how it contradicts an earlier one, if it does. */
  add({ line, row }: CardLine): string | undefined {
    const contents = toJson({ ...ownCells(row), savings: row.savings && ownCells(row.savings) });
    const twin = this.#state('card', row.pan, contents, line);
    if (twin) return `pan: the same card is on line ${twin} with other contents`;
    const holder = this.#find('number-in-account', row.pan);
    if (holder) return `pan: the account on line ${holder.line} holds this card number, which would be stored in clear`;
    return this.#addAccount({ line, row }, row) ?? this.#addAccount({ line, row }, row.savings, 'savings_');
  }

  close(): void {
    this.#facts.close();
  }

  #addAccount({ line, row }: CardLine, { account, balanceMinor }: AccountCells = {}, prefix = ''): string | undefined {
    if (account === undefined) return undefined;
    for (const number of possiblePans(account)) {
      const card = this.#find('card', number);
      if (card) return `${prefix}account: holds the card number of line ${card.line}, which would be stored in clear`;
      this.#state('number-in-account', number, '', line);
    }
    const spelling = this.#state('spelling', account.toLowerCase(), account, line);
    if (spelling) return `${prefix}account: differs only in letter case from the one on line ${spelling}`;
    const currency = this.#state('currency', account, row.currency, line);
    if (currency) return `currency: the account has another currency on line ${currency}`;
    if (balanceMinor === undefined) return undefined;
    this.#state('opened', openedBy(row, account), '', line);
    const balance = this.#state('balance', account, String(balanceMinor), line);
    return balance ? `${prefix}balance: the account has another opening balance on line ${balance}` : undefined;
  }

  #find(topic: string, subject: string) {
    return this.#facts.get(this.#digest(topic, subject));
  }

  /** The line that stated another value before, if one did. */
  #state(topic: string, subject: string, value: string, line: number): number | undefined {
    const hashed = this.#digest(topic, subject, value);
    if (this.#facts.add(this.#digest(topic, subject), { value: hashed, line })) return undefined;
    const earlier = this.#find(topic, subject);
    return earlier?.value === hashed ? undefined : earlier?.line;
  }
}

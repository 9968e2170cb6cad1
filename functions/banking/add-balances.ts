import { hasBalanceHere } from '../../shared/banking/external-accounts.ts';
import { heldAccount } from '../../shared/banking/member.ts';
import { findMember } from '../../shared/banking/member-items.ts';
import type { HostPorts } from '../../shared/cards/ports.ts';
import { accountRef } from '../../shared/ledger/accounts.ts';
import type { CardOutcome } from '../../shared/model/card-outcome.ts';
import type { BankingOutcome } from '../../shared/model/outcome.ts';
import type { ServiceAuthorization } from '../../shared/model/request.ts';
import { UnitOfWork } from '../../shared/platform/table/unit-of-work.ts';

/** A member is told their own balances after a transfer or a payment, as they are by the time of the answer. */
export async function addBalances(
  { table, config }: HostPorts,
  request: ServiceAuthorization,
  outcome: CardOutcome,
): Promise<CardOutcome | BankingOutcome> {
  const { id, account, to } = request.member ?? {};
  if (id === undefined || outcome.result !== 'approved' || !(to ?? request.payee)) return outcome;
  const unit = new UnitOfWork(table);
  const member = await findMember(unit, id);
  const held = [account, to?.memberId === id ? to.account : undefined].map((name) => heldAccount(member, name));
  const [balances, toBalances] = await Promise.all(
    held.map(async (each) =>
      each && (await hasBalanceHere(config, unit, each)) ? unit.read(accountRef(each.accountId)) : undefined,
    ),
  );
  return { ...outcome, balances: balances ?? outcome.balances, banking: { toBalances } };
}

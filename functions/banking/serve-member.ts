import { hasBalanceHere } from '../../shared/banking/external-accounts.ts';
import { heldAccount, type Member } from '../../shared/banking/member.ts';
import { findMember, memberRef } from '../../shared/banking/member-items.ts';
import { balanceOn, readMemberStatement } from '../../shared/banking/member-statement.ts';
import type { HostPorts } from '../../shared/cards/ports.ts';
import { linkOf } from '../../shared/config/config.ts';
import { accountRef } from '../../shared/ledger/accounts.ts';
import { idempotently } from '../../shared/ledger/idempotency.ts';
import type { BankingAnswer, OrderOf } from '../../shared/model/banking.ts';
import type { Outcome } from '../../shared/model/outcome.ts';
import type { BankingRequest } from '../../shared/model/service-request.ts';
import { writeAuditRecord } from '../../shared/platform/audit-records.ts';
import { wallClock } from '../../shared/platform/dates.ts';
import { UnitOfWork } from '../../shared/platform/table/unit-of-work.ts';
import { addRecord, type Desk, listRecords, readBillers, removeRecord } from './member-records.ts';

async function withBalances(
  unit: UnitOfWork,
  { accountId, category, type, id, description }: Member['accounts'][number],
) {
  const account = await unit.read(accountRef(accountId));
  if (!account) throw new Error(`a member has account ${accountId}, which the table lacks`);
  return { account, shown: { ...account, category, type, id, description } };
}

/** What was on hold on a past day is not known, so that shows as nothing. */
async function balancesOf(ports: HostPorts, { unit, link, today }: Desk, held: Member['accounts'], onDay = today) {
  const { timeZone } = linkOf(ports.config, link);
  async function balanceOf(each: Member['accounts'][number]) {
    const { account, shown } = await withBalances(unit, each);
    if (onDay >= today) return shown;
    const ledgerMinor = await balanceOn(ports.table, account, onDay, timeZone);
    return ledgerMinor === undefined ? undefined : { ...shown, ledgerMinor, availableMinor: ledgerMinor };
  }
  const all = await Promise.all(held.map(balanceOf));
  return all.every((each) => each !== undefined) ? all : undefined;
}

function changeCode({ unit, member, by }: Desk, { digest }: OrderOf<'change-code'>): Outcome {
  if (digest === undefined) throw new Error('a new access code was never admitted');
  unit.put(memberRef(member.id), { ...member, accessCode: { digest, temporary: false } });
  writeAuditRecord(unit, { ...by, action: 'access-code change', subject: member.id });
  return { result: 'acknowledged' };
}

async function inquire(ports: HostPorts, desk: Desk, { order, member: claim }: BankingRequest): Promise<Outcome> {
  const { unit, vault, link, member } = desk;
  const { id, name, accessCode } = member;
  const about = { id, name, alias: vault.digest('member', id), mustChangeCode: accessCode?.temporary ?? false };
  const given = (more: BankingAnswer): Outcome => ({ result: 'acknowledged', banking: { member: about, ...more } });
  const named = heldAccount(member, claim?.account);
  if (claim?.account && !named) return { result: 'unknown-account' };
  switch (order.action) {
    case 'balances': {
      const held = named ? [named] : member.accounts;
      const areHere = await Promise.all(held.map((each) => hasBalanceHere(ports.config, unit, each)));
      if (held.length > 0 && !areHere.includes(true)) return { result: 'unsupported-transaction' };
      const accounts = await balancesOf(
        ports,
        desk,
        held.filter((_, index) => areHere[index]),
        order.onDay,
      );
      return accounts ? given({ accounts }) : { result: 'count-limit' };
    }
    case 'statement': {
      if (!named) return { result: 'unknown-account' };
      if (!(await hasBalanceHere(ports.config, unit, named))) return { result: 'unsupported-transaction' };
      const { account, shown } = await withBalances(unit, named);
      const page = await readMemberStatement(ports.table, account, order, linkOf(ports.config, link).timeZone);
      return page ? given({ page, accounts: [shown] }) : { result: 'count-limit' };
    }
    case 'list': {
      const records = await listRecords(desk, order);
      return order.number !== undefined && records.length === 0 ? { result: 'original-not-found' } : given({ records });
    }
    default:
      return given({});
  }
}

/** What a member asks that moves no money. Its admission has checked who it is. A change is made once. */
export async function serveMember(ports: HostPorts, request: BankingRequest, link: string): Promise<Outcome> {
  const { order, member: { id } = {} } = request;
  if (order.action === 'billers') {
    return { result: 'acknowledged', banking: { billers: await readBillers(new UnitOfWork(ports.table), link) } };
  }
  if (id === undefined) return { result: 'unknown-card' };
  const [vault, atMs] = [await ports.vault(), ports.now()];
  const today = wallClock(atMs, linkOf(ports.config, link).timeZone).date;
  const by = { actor: `link ${link}`, atMs };
  const deskIn = async (unit: UnitOfWork) => ({
    config: ports.config,
    log: ports.log,
    unit,
    vault,
    link,
    today,
    by,
    member: await findMember(unit, id),
  });
  const change = (act: (desk: Desk) => Outcome | Promise<Outcome>) =>
    idempotently(ports, link, request, async ({ unit }) => act(await deskIn(unit)));
  switch (order.action) {
    case 'change-code':
      return change((desk) => changeCode(desk, order));
    case 'add':
      return change((desk) => addRecord(desk, order.instruction));
    case 'remove':
    case 'remove-payee':
    case 'take-back':
      return change((desk) => removeRecord(desk, order));
    default:
      return inquire(ports, await deskIn(new UnitOfWork(ports.table)), request);
  }
}

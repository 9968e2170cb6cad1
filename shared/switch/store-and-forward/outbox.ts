import type { PanVault } from '../../cards/pan-vault.ts';
import { linkOf } from '../../config/config.ts';
import { compileLink } from '../../dialects/compile-link.ts';
import type { LinkDialect } from '../../dialects/engine/link-dialect.ts';
import { type IsoMessage, isoMessageSchema } from '../../iso8583/message.ts';
import { countOnLink } from '../../ledger/totals/count-on-link.ts';
import type { Work } from '../../ledger/work.ts';
import { sumTallies, type Tallies } from '../../model/tally.ts';
import { describeError } from '../../platform/log/log.ts';
import type { UnitOfWork } from '../../platform/table/unit-of-work.ts';
import { matchRef } from '../forwardings.ts';
import type { SafPorts } from '../ports.ts';
import type { Wording } from '../translate.ts';
import { safRef } from './saf-items.ts';
import { isSettled, parked, type SafMessage, safMessageSchema } from './saf-message.ts';

/** A message, or why the dialect cannot say it. */
export type Composed = { readonly message: IsoMessage } | { readonly fault: string };

export const openMessage = (vault: PanVault, stored: string, boundTo: string): IsoMessage =>
  isoMessageSchema.parse(JSON.parse(vault.decrypt(stored, boundTo)));

/** The messages that one commit stores to be forwarded to one peer, and what they add to the totals of that link. */
export class Outbox {
  readonly dialect: LinkDialect;
  readonly #ports: SafPorts;
  readonly #work: Work;
  readonly #link: string;
  readonly #written = new Map<string, SafMessage>();
  #tallies: Tallies = {};

  constructor(ports: SafPorts, work: Work, link: string) {
    this.dialect = compileLink(linkOf(ports.config, link));
    this.#ports = ports;
    this.#work = work;
    this.#link = link;
  }

  /** The first wording that the dialect can say, under a new STAN. */
  async compose(wordings: readonly Wording[]): Promise<Composed> {
    const stamp = { stan: await this.#ports.stans.next(this.#link), nowMs: this.#ports.now() };
    const faults: string[] = [];
    for (const wording of wordings) {
      try {
        const message = this.dialect.compose({ ...wording, ...stamp });
        if (this.dialect.matchKey(message) !== undefined) return { message };
        faults.push(`the reply to a ${message.mti} could not be matched`);
      } catch (error) {
        faults.push(describeError(error));
      }
    }
    return { fault: faults[0] ?? 'there is nothing to say' };
  }

  /** What may rest in the table. */
  conceal(message: IsoMessage, boundTo: string): string {
    return this.#work.vault.encrypt(JSON.stringify(this.dialect.codec.withoutSecrets(message)), boundTo);
  }

  /** Takes the key over from whatever had it before the STANs came round. */
  async expectReply(message: IsoMessage, of: 'forwarding' | 'owed', id: string): Promise<void> {
    const { unit, vault } = this.#work;
    const refs = this.dialect.replies.keys(message).map((key) => matchRef(vault, this.#link, key));
    await Promise.all(refs.map((ref) => unit.read(ref)));
    for (const ref of refs) unit.put(ref, { of, id });
  }

  /** One that could not be composed is parked at once, for a person to settle. */
  async store(
    about: Pick<
      SafMessage,
      'id' | 'topic' | 'after' | 'amount' | 'transactionId' | 'contents' | 'counted' | 'disputeId'
    >,
    composed: Composed,
  ): Promise<SafMessage> {
    const nowMs = this.#ports.now();
    const due = safMessageSchema.parse({ ...about, link: this.#link, state: 'due', sinceMs: nowMs, dueAtMs: nowMs });
    if ('fault' in composed) return this.#put(parked(due, composed.fault));

    const { message } = composed;
    const [before] = await Promise.all([this.#read(about.after), this.expectReply(message, 'owed', about.id)]);
    const waits = before !== undefined && !isSettled(before);
    if (waits) this.#put({ ...before, followers: [...before.followers, about.id] });
    const trace = { mti: message.mti, stan: message.fields[11] };
    // A key change is nothing without its keys, which are under the key exchange key.
    const stored =
      about.topic === 'key-change'
        ? this.#work.vault.encrypt(JSON.stringify(message), about.id)
        : this.conceal(message, about.id);
    return this.#put({ ...due, state: waits ? 'waiting' : 'due', message: stored, trace });
  }

  count(tallies: Tallies): void {
    this.#tallies = sumTallies([this.#tallies, tallies]);
  }

  /** Writes what was counted, with its journal entry. */
  async commit(entry: Parameters<typeof countOnLink>[4]): Promise<void> {
    if (Object.keys(this.#tallies).length > 0)
      await countOnLink(this.#ports, this.#work, this.#link, this.#tallies, entry);
  }

  async #read(id: string | undefined): Promise<SafMessage | undefined> {
    return id === undefined ? undefined : (this.#written.get(id) ?? this.#work.unit.read(safRef(id)));
  }

  #put(saf: SafMessage): SafMessage {
    this.#written.set(saf.id, saf);
    this.#work.unit.put(safRef(saf.id), saf);
    return saf;
  }
}

/** Ends a message's life, and lets those that waited for it go. */
export async function settleSaf(unit: UnitOfWork, saf: SafMessage, state: 'acknowledged' | 'dismissed'): Promise<void> {
  unit.put(safRef(saf.id), { ...saf, state, message: undefined, reason: undefined });
  for (const follower of await Promise.all(saf.followers.map((id) => unit.read(safRef(id))))) {
    if (follower?.state === 'waiting') unit.put(safRef(follower.id), { ...follower, state: 'due' });
  }
}

import type { Codec } from '../../iso8583/codec.ts';
import type { WireFormat } from '../../iso8583/format.ts';
import type { Framing } from '../../iso8583/framing.ts';
import type { IsoMessage } from '../../iso8583/message.ts';
import type { CardTransaction } from '../../model/card-request.ts';
import type { Credentials } from '../../model/credentials.ts';
import type { Outcome } from '../../model/outcome.ts';
import type { HostRequest } from '../../model/request.ts';
import type { TotalsTable } from '../../model/totals-table.ts';
import type { DialectDemo } from './dialect-demo.ts';
import type { Profile } from './profile/profile.ts';
import type { Path } from './profile/reference.ts';

/** `context` is the message without its secrets. Replies are built from it, and operators see it masked. */
export type Reading =
  | { kind: 'request'; request: HostRequest; context: IsoMessage; credentials?: Credentials }
  /** Malformed or unsupported, but answerable. `keep` marks an advice or reversal, which operators must see. */
  | { kind: 'rejected'; outcome: Outcome; context: IsoMessage; reason: string; keep: boolean; returned?: Buffer }
  /** The peer's answer to a message of ours. */
  | { kind: 'response'; message: IsoMessage }
  /** No reply can be built. The reason holds no card data. */
  | { kind: 'unreadable'; reason: string };

type WithoutKeys<Request> = Request extends unknown
  ? Omit<Request, 'identity' | 'fingerprint' | 'trace' | 'aliases' | 'approvedAs' | 'originals' | 'follows'>
  : never;

/** A request for us to send. It may come from `read` on another link, since its matching keys are ignored. */
export interface Outgoing {
  request: WithoutKeys<HostRequest> & {
    trace?: { rrn?: string };
    follows?: Omit<NonNullable<CardTransaction['follows']>, 'originals'>;
  };
  credentials?: Credentials;
  stan: string;
  nowMs: number;
  /** The message that a reversal undoes or that the request follows, as it was sent on this link. */
  original?: IsoMessage;
  /** The amounts in force before a partial reversal. They may differ from the original's amounts. */
  stood?: Record<'transaction' | 'billing' | 'settlement', bigint>;
  /** Chooses among messages of one meaning, by the MTI's third and fourth digits: 0302 or 0322, 0520 or 0522. */
  prefer?: { advice: boolean; byIssuer: boolean };
  /**
   * Values by place, for data that the request model lacks. They never replace our STAN, time, original data or MAC.
   */
  carried?: Record<string, string>;
}

export interface Interpretation {
  outcome: Outcome;
  code: string | undefined;
  /** The `matchKey` of the request that this answers. */
  key: string | undefined;
}

/** What a message is, for people. It holds no card data. */
export interface Explanation {
  /** By `mti` or by field number. */
  meanings: Record<string, string>;
  /** Faults of presence, content and subfields. */
  faults: string[];
  /** The fields that hold chip data as BER-TLV. */
  chipFields: number[];
  /** Chip data that sits in a subfield, as BER-TLV in hex. */
  nestedChip?: { field: number; path: string[]; hex: string };
}

/** Where a message's MAC is, and what it covers. MACs are in hex. */
export interface MessageMac {
  /** The dialect gives such a message no MAC, even on a link that has one. */
  isExempt(message: IsoMessage): boolean;
  toSign(message: IsoMessage): Buffer;
  signed(message: IsoMessage, mac: string): IsoMessage;
  /** Undefined unless the frame is a whole message with a MAC. `sent` is the whole field, any filler included. */
  received(frame: Buffer): { covered: Buffer; sent: string } | undefined;
}

/** Handles passwords and key indexes, which are added to a request of ours only when it is sent. */
export interface MessageSecurity {
  readonly hasPassword: boolean;
  /** Two keys are active, and a message says which it uses. */
  readonly namesKeys: boolean;
  /** The index of the key that a request or a reply uses, if it says. */
  activeKey(message: IsoMessage): number | undefined;
  needsPassword(request: IsoMessage): boolean;
  /** Keeps any key index that the request already has. Throws if the password does not fit. */
  filled(request: IsoMessage, values: { password?: string; keyIndex?: number }): IsoMessage;
}

/** A message of ours with the reply that seems to answer it. */
export interface Answered {
  readonly sent: IsoMessage;
  readonly reply: IsoMessage;
  readonly result: Outcome['result'];
  /** For a message that had its card in a track, which is not stored. */
  readonly pan?: string;
}

export interface ReplyMatching {
  /** The `matchKey`, and then the looser keys that find a request whose reply does not echo all of that. */
  keys(message: IsoMessage): string[];
  /** For the log. It holds no card data. */
  whyUnmatched(reply: IsoMessage): string;
  /** Says so if the reply is for another card, or approves another type, currency or amount. */
  contradiction(answered: Answered): string | undefined;
}

export interface LinkTerminals {
  /** Only terminals that the host has on record are served. */
  readonly known: boolean;
  /** How long a request can be repeated, where its identity alone cannot tell a repeat from a new one. */
  readonly repeatSeconds?: number;
  /** The id by which the link knows a terminal. */
  idOf(terminal: { terminalId: string; merchantId: string }): string;
  /** The sender of a request. Unless the request `namesCurrency`, its amounts are in the terminal's. */
  of(message: IsoMessage): { id?: string; merchantId?: string; namesCurrency: boolean };
}

/** How much a link's messages can say of the acquirer's transaction fee. */
export interface LinkFees {
  /** An adjustment restates the whole fee of its sale, and does not add a further fee. */
  readonly restatedByAdjustment: boolean;
  readonly placesInReversal: number;
}

export interface PrivateFields {
  /** Says why this place may not be passed on, if it may not. */
  fault(path: Path): string | undefined;
  /** The values at these places of a request's context, masked and cut to length. Undefined if it has none of them. */
  read(places: Readonly<Record<string, Path>>, context: IsoMessage, pan: string): Record<string, string> | undefined;
}

/** A dialect's data with one link's settings laid over it: checked, its defaults filled and its secrets marked. */
export interface CheckedData {
  readonly framing: Framing;
  readonly wire: WireFormat;
  readonly profile: Profile;
}

/** A dialect compiled with one link's settings: all that the edge and the pipeline know of it. */
export interface LinkDialect {
  readonly name: string;
  readonly checked: CheckedData;
  readonly codec: Codec;
  readonly framing: Framing;
  readonly totals: TotalsTable;
  /** Equal for links whose fields mean the same, however they are encoded. */
  readonly profileDigest: string;
  readonly terminals: LinkTerminals;
  readonly fees: LinkFees;
  readonly mac: MessageMac;
  readonly security: MessageSecurity;
  readonly replies: ReplyMatching;
  readonly privateFields: PrivateFields;
  readonly demo: DialectDemo;
  /** Never throws. */
  read(frame: Buffer): Reading;
  /** For any message that `read` gave as a context, even a rejected one. */
  traceOf(context: IsoMessage): HostRequest['trace'];
  /** Undefined where the dialect leaves such a message unanswered. The result always packs. */
  reply(context: IsoMessage, outcome: Outcome, nowMs: number): IsoMessage | undefined;
  /** Throws if the dialect cannot express the request, or a required field is empty. The result always packs. */
  compose(outgoing: Outgoing): IsoMessage;
  /** Returns the message unchanged if the dialect has no repeat MTI for it. */
  repeat(request: IsoMessage): IsoMessage;
  /** Whether its MTI says that it has been sent before. */
  isRepeat(request: IsoMessage): boolean;
  /** Equal for a request, its repeats and its reply. Undefined for a message that has no reply, or lacks a part. */
  matchKey(message: IsoMessage): string | undefined;
  /** Never throws. A reply that cannot be understood is a `system-error`. */
  interpret(reply: IsoMessage): Interpretation;
  meaningOf(code: string): string | undefined;
  explain(message: IsoMessage): Explanation;
}

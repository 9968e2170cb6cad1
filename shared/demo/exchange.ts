import { formatTime } from '../dialects/engine/access/time.ts';
import type { LinkDialect, Outgoing } from '../dialects/engine/link-dialect.ts';
import type { IsoMessage } from '../iso8583/message.ts';
import type { Outcome } from '../model/outcome.ts';
import type { Sale } from './sale.ts';
import { sampleShop } from './shop.ts';

/** The acquirer's end of a link. */
export interface Peer {
  readonly dialect: LinkDialect;
  stamp(): Stamp;
  send(message: IsoMessage): Promise<IsoMessage>;
}
export type Stamp = Pick<Outgoing, 'stan' | 'nowMs'>;
export type Unstamped = Omit<Outgoing, keyof Stamp>;

export interface Exchange {
  readonly request: IsoMessage;
  readonly reply: IsoMessage;
  readonly outcome: Outcome;
  /** The response code with its meaning. */
  readonly verdict: string;
  /** What the chip made of the reply's ARPC. */
  readonly chip?: string;
}

export function exchangeOf({ dialect }: Pick<Peer, 'dialect'>, request: IsoMessage, reply: IsoMessage): Exchange {
  const { outcome, code } = dialect.interpret(reply);
  const verdict = code === undefined ? outcome.result : `${code} ${dialect.meaningOf(code) ?? 'unknown code'}`;
  return { request, reply, outcome, verdict };
}

export const exchange = async (peer: Peer, request: IsoMessage): Promise<Exchange> =>
  exchangeOf(peer, request, await peer.send(request));

function requiresRrn({ checked: { profile } }: LinkDialect): boolean {
  const requests = Object.values(profile.messages).filter(({ means }) => means.kind === 'authorization');
  return [profile, ...requests].some(({ required }) => required.some((place) => place === profile.places?.rrn));
}

/** Adds what the dialect's peer would fill in by itself. */
export function composeSample(dialect: LinkDialect, outgoing: Unstamped, { shop = sampleShop }: Sale, stamp: Stamp) {
  const { demo } = dialect;
  let { request } = outgoing;
  if (request.kind === 'authorization') request = { ...request, type: demo.types?.[request.type] ?? request.type };
  if ('posting' in request && !request.trace?.rrn && requiresRrn(dialect)) {
    request = { ...request, trace: { rrn: formatTime('YYMMDD', stamp.nowMs) + stamp.stan } };
  }
  return dialect.compose({ ...outgoing, request, carried: demo.fields?.(request, shop), ...stamp });
}
